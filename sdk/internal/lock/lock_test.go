package lock

import (
	"encoding/hex"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	ours   = NewSeed(must(keys.NewKeyring(must(keys.Seed("half depart obvious quality work element tank gorilla view sugar picture humble", "")))))
	theirs = NewSeed(must(keys.NewKeyring([]byte("somebody else's seed"))))
)

const (
	// The example of NUT-14.
	preimage = "0000000000000000000000000000000000000000000000000000000000000001"
	hash     = "ec4916dd28fc4c10d78e287ca5d9cc51ee1ae73cbfde08c6b37324cbfaac8bc5"
	// The examples of NIP-19.
	npub, npubX = "npub10elfcs4fr0l0r8af98jlmgdh9c8tcxjvz9qkw038js35mp4dma8qzvjptg", "7e7e9c42a91bfef19fa929e5fda1b72e0ebc1a4c1141673e2794234d86addf4e"
	nsec        = "nsec1vl029mgpspedva04g90vltkh6fvh240zqtv9k0t9af8935ke9laqsnlfe5"
)

func publicKeys(seed *Seed, count int) (texts []string) {
	for _, pair := range must(seed.first(count)) {
		texts = append(texts, hex.EncodeToString(pair.Public[:]))
	}
	return texts
}

func holder(t testing.TB, means Means) *Holder {
	h := &Holder{Seed: ours, Now: vectorTime}
	if err := h.Use(means); err != nil {
		t.Fatal(err)
	}
	return h
}

func proofOf(spec Spec, sender *Seed) ecash.Proof {
	secret, ephemeral, err := spec.Secret(sender, rand.NewChaCha8([32]byte{}))
	return must(ecash.Proof{Secret: secret, Ephemeral: ephemeral}, err)
}

// These keys are from cdk's tests.
func TestReceivingKeysAreThoseOfOtherWallets(t *testing.T) {
	got := publicKeys(ours, 5)
	if got[0] != "021693d45f4fdf610ae641fedb0944fb460fbb8264f21c19d2626c3da755fcbbcb" || got[4] != "03c964bdf42fc82b6c574615746eeca37527a24f1fdfc1b34a732c53843b5744a5" {
		t.Error(got)
	}
}

func TestKeysAsPeoplePasteThem(t *testing.T) {
	for _, text := range []string{npub, "nostr:" + npub, strings.ToUpper(npub), npubX, " 02" + strings.ToUpper(npubX) + "\r\n", "\ufeff0x" + npubX, npub[:30] + "\n" + npub[30:]} {
		if key, err := ParsePublic("to", text); err != nil || hex.EncodeToString(key[:]) != "02"+npubX {
			t.Errorf("%q gives %x, %v", text, key, err)
		}
	}
	for _, text := range []string{"", nsec, npub[:62] + "q", npubX[2:], "04" + npubX, strings.Repeat("0", 64), "note1" + npub[5:], strings.Repeat(" ", 2000) + npub} {
		if _, err := ParsePublic("to", text); fault.CodeOf(err) != fault.InvalidArgument || text != "" && strings.Contains(err.Error(), text) {
			t.Errorf("%q gives %v", text, err)
		}
	}
	if pair := must(parsePrivate("key", nsec)); hex.EncodeToString(pair.Public[1:]) != npubX {
		t.Error("an nsec gives another key")
	}
}

func TestLocksThatWouldBurnMoneyAreRefused(t *testing.T) {
	k, until := publicKeys(theirs, 12), new(int64(2e12))
	for want, spec := range map[string]Spec{
		"needs `to`":         {Until: until},
		"holds no key":       {To: []string{}, Hash: new(hash)},
		"twice":              {To: []string{"02" + npubX, "03" + npubX}},
		"which is 2":         {To: k[:2], Required: new(3)},
		"which is 0":         {Hash: new(hash), Required: new(1)},
		"lock.hash":          {Hash: new("")},
		"needs lock.until":   {To: k[:1], Refund: k[1:2]},
		"lock.refund[1]":     {To: k[:1], Until: until, Refund: []string{k[1], "me"}},
		"a key to blind":     {Hash: new(hash), Blind: true},
		"at most 11 keys":    {To: k[:10], Hash: new(hash), Until: until},
		"with more than 7":   {To: k[:8], Required: new(8)},
		"with more than 6":   {To: k[:7], Required: new(7), Hash: new(hash)},
		"milliseconds since": {To: k[:1], Until: new(int64(2e15))},
	} {
		if _, err := spec.Condition(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}

func TestTheLargestLocksFit(t *testing.T) {
	k, until := publicKeys(theirs, 11), new(int64(never*1000-1000))
	for _, spec := range []Spec{
		{To: k[:9], Required: new(7), Until: until, Refund: k[9:], SignAll: true},
		{To: k[:9], Required: new(6), Hash: new(hash), Until: until, SignAll: true, Blind: true},
	} {
		p := proofOf(spec, theirs)
		if c := must(Parse(p.Secret)); c.Doubtful || c.Main.Required != *spec.Required || len(c.Refund.Keys) == 0 {
			t.Errorf("%s reads as %+v", p.Secret, c)
		}
	}
}

func TestEachRefundKeyIsAnotherAndOnlyOurs(t *testing.T) {
	spec := Spec{To: publicKeys(theirs, 1), Until: new(int64(1e12))}
	one := proofOf(spec, ours)
	spec.Until = new(int64(1e12 + 1000))
	if other := proofOf(spec, ours); must(Parse(one.Secret)).Refund.Keys[0] == must(Parse(other.Secret)).Refund.Keys[0] {
		t.Error("two locks show the mint one sender")
	}
	if way := must(holder(t, Means{}).Open([]ecash.Proof{one}, TakeBack))[0]; !way.ByRefund || !way.BySeed {
		t.Errorf("%+v", way)
	}
	if _, err := holder(t, Means{}).Open([]ecash.Proof{proofOf(spec, theirs)}, TakeBack); fault.CodeOf(err) != fault.TokenLocked {
		t.Error(err)
	}
}

func TestTheLastKeyOfASeedIsFound(t *testing.T) {
	h := holder(t, Means{})
	must(h.Open([]ecash.Proof{proofOf(Spec{To: publicKeys(ours, MaxReceivingKeys)[MaxReceivingKeys-1:], Blind: true}, theirs)}, Redeem))
	if h.GivenOut != MaxReceivingKeys {
		t.Error(h.GivenOut)
	}
}

var spellings = map[string]string{
	`["P2PK",{"nonce":"1","data":"K"}]`:                                    "sound",
	` [ "P2PK", {"data":"K", "nonce":"1", "tags":[["x","a:b"],["x"]]} ]`:   "sound",
	`["P2PK",{"data":"K"}]`:                                                "doubtful",
	`["P2PK",{"nonce":"1","data":"K"},1]`:                                  "doubtful",
	`["P2PK",{"nonce":"\ud800","data":"K"}]`:                               "doubtful",
	`["P2PK",{"nonce":"1","data":"K","Tags":[["locktime","1"]]}]`:          "doubtful",
	`["P2PK",{"nonce":"1","data":"K","tags":null}]`:                        "doubtful",
	`["P2PK",{"nonce":"1","data":"K","tags":[["pubkeys"]]}]`:               "doubtful",
	`["P2PK",{"nonce":"1","data":"K","tags":[["locktime","+5"]]}]`:         "doubtful",
	`["P2PK",{"nonce":"1","data":"02","data":"K"}]`:                        "refused",
	`["P2PK",{"nonce":"1","DATA":"K"}]`:                                    "refused",
	`["P2PK",{"nonce":"1","data":"K","tags":[["locktime",1]]}]`:            "refused",
	`["P2PK",{"nonce":"1","data":"K","tags":[["pubkeys","K"]]}]`:           "refused",
	`["P2PK",{"nonce":"1","data":"K","tags":[["n_sigs","2"]]}]`:            "refused",
	`["P2PK",{"nonce":"1","data":"K","tags":[["n_sigs","0"]]}]`:            "refused",
	`["P2PK",{"nonce":"1","data":"K","tags":[["n_sigs_refund","1"]]}]`:     "refused",
	`["P2PK",{"nonce":"1","data":"K","tags":[["sigflag","SIG_OUTPUTS"]]}]`: "refused",
	`["P2PK",{"nonce":"1","data":"K","tags":[["refund","K"],["refund"]]}]`: "refused",
	`["P2PK",{"nonce":"` + strings.Repeat("1", 950) + `","data":"K"}]`:     "refused",
	`["HTLC",{"nonce":"1","data":"K"}]`:                                    "refused",
	`["DLC",{"nonce":"1","data":"K"}]`:                                     "refused",
	`["P2PK",{"nonce":"1","data":"K"}] ` + "x":                             "plain",
	`[1,2]`: "plain",
}

func spelt(secret string) string { return strings.ReplaceAll(secret, `"K"`, `"02`+npubX+`"`) }

func TestSpellingsOfASecret(t *testing.T) {
	for secret, want := range spellings {
		got := "sound"
		switch c, err := Parse(spelt(secret)); {
		case fault.CodeOf(err) == fault.TokenLocked:
			got = "refused"
		case c == nil:
			got = "plain"
		case c.Doubtful:
			got = "doubtful"
		}
		if got != want {
			t.Errorf("%.90s is %s", secret, got)
		}
	}
}

// FuzzSecret requires what is read to be a lock that can be met, and to be read alike once written again.
func FuzzSecret(f *testing.F) {
	for secret := range spellings {
		f.Add(spelt(secret))
	}
	f.Add(proofOf(Spec{To: publicKeys(theirs, 3), Required: new(2), Hash: new(hash), Until: new(int64(5000)), SignAll: true}, ours).Secret)
	f.Fuzz(func(t *testing.T, secret string) {
		c, err := Parse(secret)
		if err != nil && fault.CodeOf(err) != fault.TokenLocked {
			t.Fatal(err)
		}
		if c == nil {
			return
		}
		if c.Main.Required > len(c.Main.Keys) || c.Refund.Required > len(c.Refund.Keys) || c.Hash == "" && c.Main.Required < 1 {
			t.Fatalf("%+v", c)
		}
		// The nonce that is written may be longer than the one that was read.
		again, err := Parse(c.secret([32]byte{}))
		if err != nil && len(secret) > MaxLength-100 {
			return
		}
		if err != nil || !reflect.DeepEqual([]any{again.Hash, again.Main, again.Refund.Keys, again.Timed, again.SignAll}, []any{c.Hash, c.Main, c.Refund.Keys, c.Timed, c.SignAll}) {
			t.Fatalf("%+v is written as %+v, %v", c, again, err)
		}
	})
}

// FuzzWitness requires that no witness opens a lock without its preimage and its signature.
func FuzzWitness(f *testing.F) {
	p := proofOf(Spec{To: []string{npub}, Hash: new(hash)}, theirs)
	whole := must(must(holder(f, Means{Keys: []string{nsec}, Preimage: preimage}).Open([]ecash.Proof{p}, Redeem))[0].Witness(DigestOfInput(p), nil))
	for _, witness := range []string{whole, `{"preimage":"` + preimage + `"}`, `{"signatures":[null,""]}`, `"{}"`} {
		f.Add(witness)
	}
	key := must(ParsePublic("", npub))
	f.Fuzz(func(t *testing.T, witness string) {
		if found := PreimageIn(`{"states":[{"witness":`+witness+`}]}`, hash); found != "" && found != preimage {
			t.Fatal(found)
		}
		p.Witness = witness
		ways, err := holder(t, Means{}).Open([]ecash.Proof{p}, Redeem)
		if err != nil {
			return
		}
		w := readWitness(must(ways[0].Witness(DigestOfInput(p), nil)))
		if *w.Preimage != preimage || len(w.Signatures) != 1 || DigestOfInput(p).SignedBy(key, w.Signatures[0]) == "" {
			t.Fatalf("%+v", w)
		}
	})
}
