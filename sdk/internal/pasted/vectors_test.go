package pasted_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcutil/base58"
	"github.com/btcsuite/btcd/btcutil/bech32"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/pasted"
	"nutveil/sdk/internal/wire"
	"nutveil/tests/testkit"
)

func TestBIP350Addresses(t *testing.T) {
	for text, network := range map[string]string{
		"BC1QW508D6QEJXTDG4Y5R3ZARVARY0C5XW7KV8F3T4":                                 "bitcoin",
		"tb1qrp33g0q5c5txsp9arysrx4k6zdkfs4nce4xj0gdcccefvpysxf3q0sl5k7":             "testnet",
		"bc1pw508d6qejxtdg4y5r3zarvary0c5xw7kw508d6qejxtdg4y5r3zarvary0c5xw7kt5nd6y": "bitcoin",
		"BC1SW50QGDZ25J":                       "bitcoin",
		"bc1zw508d6qejxtdg4y5r3zarvaryvaxxpcs": "bitcoin",
		"tb1qqqqqp399et2xygdj5xreqhjjvcmzhxw4aywxecjdzew6hylgvsesrxh6hy": "testnet",
		"tb1pqqqqp399et2xygdj5xreqhjjvcmzhxw4aywxecjdzew6hylgvsesf3hn0c": "testnet",
		"bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqzk5jj0": "bitcoin",
		testkit.Must(bech32.Encode("bcrt", make([]byte, 33))):            "regtest",
	} {
		want(t, text, pasted.Item{Kind: pasted.BitcoinAddress, Text: strings.ToLower(text), Network: network})
	}
	for _, text := range []string{
		"bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqh2y7hd", // the checksum of another version
		"tb1z0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqglt7rf",
		"BC1S0XLXVLHEMJA6C4DQV22UAPCTQUPFHLXM9H8Z3K2E72Q4K9HCZ7VQ54WELL",
		"bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kemeawh",
		"tb1q0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vq24jc47",
		"bc1p38j9r5y49hruaue7wxjce0updqjuyyx0kh56v8s25huc6995vvpql3jow4", // an o
		"BC130XLXVLHEMJA6C4DQV22UAPCTQUPFHLXM9H8Z3K2E72Q4K9HCZ7VQ7ZWS8R", // version 17
		"bc1pw5dgrnzv", // programs of 1, 41 and 16 bytes
		"bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7v8n0nx0muaewav253zgeav",
		"BC1QR508D6QEJXTDG4Y5R3ZARVARYV98GJ9P",
		"tb1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vq47Zagq",   // mixed case
		"bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7v07qwwzcrf", // padding
		"tb1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vpggkg4j",
		"bc1gmk9yu",
	} {
		testkit.Want(t, text, refuse(text), fault.InvalidAddress)
	}
	testkit.Want(t, "another coin", refuse("tc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vq5zuyut"), fault.UnknownText)
}

func TestBase58AgreesWithBtcutil(t *testing.T) {
	for zeros := range 21 {
		hash := testkit.Must(hex.DecodeString(testkit.Digest("hash", zeros)))[:20]
		clear(hash[:zeros])
		for version, network := range map[byte]string{0: "bitcoin", 5: "bitcoin", 0x6f: "testnet", 0xc4: "testnet"} {
			text := base58.CheckEncode(hash, version)
			want(t, text, pasted.Item{Kind: pasted.BitcoinAddress, Text: text, Network: network})
		}
	}
	for _, text := range []string{base58.CheckEncode([]byte("twenty bytes of hash"), 6), base58.CheckEncode([]byte("nineteen bytes long"), 0), "1" + legacy.Text} {
		testkit.Want(t, text, refuse(text), fault.InvalidAddress)
	}
}

func TestBOLT12Offers(t *testing.T) {
	const note = "Test vectors"
	for _, item := range []pasted.Item{
		{Text: "lno1zcss9mk8y3wkklfvevcrszlmu23kfrxh49px20665dqwmn4p72pksese"},
		{Description: note, Network: "testnet", Text: "lno1qgsyxjtl6luzd9t3pr62xr7eemp6awnejusgf6gw45q75vcfqqqqqqq2p32x2um5ypmx2cm5dae8x93pqthvwfzadd7jejes8q9lhc4rvjxd022zv5l44g6qah82ru5rdpnpj"},
		// For Liquid or Bitcoin.
		{Description: note, Text: "lno1qfqpge38tqmzyrdjj3x2qkdr5y80dlfw56ztq6yd9sme995g3gsxqqm0u2xq4dh3kdevrf4zg6hx8a60jv0gxe0ptgyfc6xkryqqqqqqqq9qc4r9wd6zqan9vd6x7unnzcss9mk8y3wkklfvevcrszlmu23kfrxh49px20665dqwmn4p72pksese"},
		{Description: note, Millisats: 10_000, Text: "lno1pqpzwyq2p32x2um5ypmx2cm5dae8x93pqthvwfzadd7jejes8q9lhc4rvjxd022zv5l44g6qah82ru5rdpnpj"},
		{Description: note, Currency: "USD", Text: "lno1qcp4256ypqpzwyq2p32x2um5ypmx2cm5dae8x93pqthvwfzadd7jejes8q9lhc4rvjxd022zv5l44g6qah82ru5rdpnpj"},
		{Description: note, ExpiresAt: 2051184600_000, Text: "lno1pgx9getnwss8vetrw3hhyucwq3ay997czcss9mk8y3wkklfvevcrszlmu23kfrxh49px20665dqwmn4p72pksese"},
		// With metadata, any quantity, an odd feature, and unknown odd fields.
		{Description: note, Text: "lno1qsgqqqqqqqqqqqqqqqqqqqqqqqqqqzsv23jhxapqwejkxar0wfe3vggzamrjghtt05kvkvpcp0a79gmy3nt6jsn98ad2xs8de6sl9qmgvcvs"},
		{Description: note, Text: "lno1pgx9getnwss8vetrw3hhyuc5qqtzzqhwcuj966ma9n9nqwqtl032xeyv6755yeflt235pmww58egx6rxry"},
		{Description: note, Text: "lno1pgx9getnwss8vetrw3hhyucvp5yqqqqqqqqqqqqqqqqqqqqkyypwa3eyt44h6txtxquqh7lz5djge4afgfjn7k4rgrkuag0jsd5xvxg"},
		{Description: note, Text: "lno1pgx9getnwss8vetrw3hhyuckyypwa3eyt44h6txtxquqh7lz5djge4afgfjn7k4rgrkuag0jsd5xvxfppf5x2mrvdamk7unvvs"},
		{Description: note, Text: "lno1pgx9getnwss8vetrw3hhyuckyypwa3eyt44h6txtxquqh7lz5djge4afgfjn7k4rgrkuag0jsd5xvx078wdv5gg2dpjkcmr0wahhymry"},
		// With a blinded path from a node and no issuer, and with one from a channel.
		{Description: note, Text: "lno1pgx9getnwss8vetrw3hhyucs5ypjgef743p5fzqq9nqxh0ah7y87rzv3ud0eleps9kl2d5348hq2k8qzqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgqpqqqqqqqqqqqqqqqqqqqqqqqqqqqzqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqqzq3zyg3zyg3zygs"},
		{Description: note, Text: "lno1pgx9getnwss8vetrw3hhyucs3yqqqqqqqqqqqqp2qgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqqyqqqqqqqqqqqqqqqqqqqqqqqqqqqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqqgzyg3zyg3zyg3z93pqthvwfzadd7jejes8q9lhc4rvjxd022zv5l44g6qah82ru5rdpnpj"},
	} {
		if item.Kind = pasted.Offer; item.Network == "" {
			item.Network = "bitcoin"
		}
		for width := 10; width <= len(item.Text); width++ {
			want(t, testkit.Wrap(item.Text, width, "\n")+" and thanks", item)
		}
	}
	for _, join := range []string{"+", "+ ", "+\r\n "} {
		want(t, testkit.Wrap(offer.Text, 30, join), offer)
	}
	want(t, "l+"+offer.Text[1:], offer)
	for _, text := range []string{offer.Text + "+", offer.Text + "+ ", testkit.Wrap(offer.Text, 30, "++"), offer.Text + "q", offer.Text[:20] + strings.ToUpper(offer.Text[20:])} {
		testkit.Want(t, text, refuse(text), fault.InvalidInvoice, "offer")
	}
}

var point = strings.Repeat("\x02", 33)

func field(kind byte, value string) string { return string([]byte{kind, byte(len(value))}) + value }

func lno(data string) string {
	text := []byte("lno1")
	for _, group := range testkit.Must(bech32.ConvertBits([]byte(data), 8, 5, true)) {
		text = append(text, wire.Bech32Alphabet[group])
	}
	return string(text)
}

func TestMalformedOffers(t *testing.T) {
	note, issuer, offCurve := field(10, "a"), field(22, point), strings.Repeat("\x03", 33)
	testkit.Want(t, "the parts", refuse(lno(field(8, "\x01")+note+field(16, point+point+"\x01"+point+"\x00\x00")+issuer)), testkit.OK)
	for name, data := range map[string]string{
		"empty":                    "",
		"no issuer or path":        note + field(16, ""),
		"out of order":             issuer + note,
		"repeated":                 note + note + issuer,
		"an unknown even field":    issuer + field(78, ""),
		"a field of a request":     issuer + field(81, ""),
		"beyond the last range":    issuer + "\xfe\x77\x35\x94\x01\x00",
		"a long form of a length":  "\x0a\xfd\x00\x01a" + issuer,
		"a huge length":            "\x0a\xff\xff\xff\xff\xff\xff\xff\xff\xff" + issuer,
		"no chains":                field(2, "") + issuer,
		"part of a chain":          field(2, "\x01") + issuer,
		"a bad currency":           field(6, "us") + field(8, "\x01") + note + issuer,
		"a currency alone":         field(6, "USD") + note + issuer,
		"an amount of 0":           field(8, "") + note + issuer,
		"a padded amount":          field(8, "\x00\x01") + note + issuer,
		"an amount of 9 bytes":     field(8, "123456789") + note + issuer,
		"an undescribed amount":    field(8, "\x01") + issuer,
		"a description, not UTF-8": field(10, "\x80") + issuer,
		"an issuer, not UTF-8":     field(18, "\xc0") + issuer,
		"a key off the curve":      field(22, offCurve),
		"a long key":               field(22, point+"a"),
		"a path without hops":      field(16, point+point+"\x00") + issuer,
		"a hop off the curve":      field(16, point+point+"\x01"+offCurve+"\x00\x00") + issuer,
		"a cut-off hop":            field(16, point+point+"\x01"+point+"\x00\x01") + issuer,
	} {
		testkit.Want(t, name, refuse(lno(data)), fault.InvalidInvoice, "offer")
	}
	testkit.Want(t, "another chain", refuse(lno(field(2, point[1:])+issuer)), fault.Unsupported, "chain")
	testkit.Want(t, "an even feature", refuse(lno(field(12, "\x40\x00\x00")+issuer)), fault.Unsupported, "feature")
}

// FuzzOffer mutates the fields themselves, and requires that an offer is read whole or not at all.
func FuzzOffer(f *testing.F) {
	f.Add(field(6, "USD") + field(8, "\x01") + field(10, "a") + field(14, "\x01") + field(16, point+point+"\x01"+point+"\x00\x00") + field(22, point))
	f.Fuzz(func(t *testing.T, data string) {
		if item, err := pasted.Parse(lno(data)); fault.CodeOf(err) == "" && (item.Text != lno(data) || item.ExpiresAt < 0) {
			t.Fatalf("%s: got %+v (%v)", lno(data), item, err)
		}
	})
}
