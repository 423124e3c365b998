package machine

import (
	"maps"
	"slices"

	"nutveil/sdk/auth"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keyset"
	"nutveil/sdk/wallet"
)

// CheckMove fails unless the mint at URL is this one. Its questions carry no credential.
type CheckMove struct {
	URL string `json:"url"`
	// Left are the keysets whose keys are still to be compared.
	Left []string `json:"left,omitzero"`
}

func otherMint(reason string) error {
	return fault.New(fault.WrongMint, "The new URL is not the same mint: "+reason+". Nothing was changed.")
}

func (j *CheckMove) ask(s *step, path, body string) (string, error) {
	reply, err := s.ask(path, func() Call { return Call{URL: j.URL + path, Body: body} })
	if err == nil && s.event.Status >= firstFailure {
		err = otherMint("it does not answer " + wire.Clip(path, 30))
	}
	return reply, err
}

func (j *CheckMove) run(s *step) (Result, error) {
	terms := s.books.Terms()
	if terms == nil || terms.Active == "" && len(s.books.Piles()) == 0 {
		return Result{}, otherMint("this wallet has none of its keys to compare")
	}
	if j.Left == nil {
		ids := slices.DeleteFunc([]string{terms.Active}, func(id string) bool { return id == "" })
		for _, pile := range s.books.Piles() {
			if s.isUsable(terms, pile.ID) && !slices.Contains(ids, pile.ID) {
				ids = append(ids, pile.ID)
			}
		}
		j.Left = ids
	}
	for ; len(j.Left) > 0; j.Left = j.Left[1:] {
		k, _ := terms.Keysets.Find(j.Left[0])
		known := s.books.Keys(k.ID)
		reply, err := j.ask(s, keyset.Path(k.ID), "")
		if err != nil {
			return Result{}, err
		}
		if public, err := keyset.ParseKeys(reply, k); err != nil || known != nil && !maps.Equal(public, known) {
			return Result{}, otherMint("it has other keys")
		}
	}
	return Result{}, j.checkMemory(s, terms)
}

// checkMemory has the server show the last signature that this wallet got. Anyone can copy public keys, but not that.
func (j *CheckMove) checkMemory(s *step, terms *wallet.Terms) error {
	needs, err := s.Info.Rules.Needs("POST", "/v1/restore")
	if err != nil || needs != (auth.Needs{}) || !s.Info.Features.Restore || !s.isUsable(terms, terms.Active) {
		return nil
	}
	s.books.RequireOutputs(terms.Active)
	signed := s.books.Counter(terms.Active).Signed
	if signed == 0 {
		return nil
	}
	from := signed - min(signed, safeOutputs)
	outputs, err := wallet.Probe(s.deriver.keyring, terms.Active, from, int(signed-from))
	if err != nil {
		return err
	}
	reply, err := j.ask(s, "/v1/restore", wallet.RestoreBody(outputs))
	if err != nil {
		return err
	}
	coins, _, err := wallet.Recover(outputs, reply, terms.Keys)
	if err != nil || len(coins) == 0 || s.Info.Features.DLEQ && coins[len(coins)-1].DLEQ == nil {
		return otherMint("it has the same public keys, but cannot show what the mint has signed for this wallet")
	}
	return nil
}
