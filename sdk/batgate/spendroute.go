package batgate

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

// spendRoute asks a mint that serves the proposed routes for third parties.
type spendRoute struct{ mint *mintClient }

type tokenState struct{ Y, State string }

// is also compares Y, so that a stale or misdirected reply about another BAT admits nobody.
func (s tokenState) is(state string, bat token) bool {
	return s.State == state && strings.EqualFold(s.Y, hashToCurve(bat.Secret))
}

func (s spendRoute) post(ctx context.Context, path string, body, into any) error {
	answer, err := s.mint.send(ctx, http.MethodPost, path, encodeJSON(body), nil)
	switch {
	case err != nil:
		return err
	case answer.refusesBATInBody():
		return answer.refusal()
	case answer.status == http.StatusNotFound || answer.status == http.StatusMethodNotAllowed:
		return unavailable("%v; a mint without that route needs Config.Route", answer)
	}
	return answer.decode(into)
}

func (s spendRoute) spend(ctx context.Context, bat token) error {
	var result struct{ State tokenState }
	if err := s.post(ctx, "/v1/auth/blind/spend", map[string]token{"auth_proof": bat}, &result); err != nil {
		return err
	}
	if !result.State.is("SPENT", bat) {
		return unavailable("the spend route did not say that this BAT is spent")
	}
	return nil
}

func (s spendRoute) check(ctx context.Context, bat token) error {
	var result struct{ States []tokenState }
	if err := s.post(ctx, "/v1/auth/blind/checkstate", map[string][]token{"auth_proofs": {bat}}, &result); err != nil {
		return err
	}
	if len(result.States) == 1 {
		switch state := result.States[0]; {
		case state.is("UNSPENT", bat):
			return nil
		case state.is("SPENT", bat), state.is("PENDING", bat):
			return fmt.Errorf("%w: it is spent", ErrRefused)
		}
	}
	return unavailable("the checkstate route did not give this BAT's state")
}

func (s spendRoute) selfCheck(ctx context.Context) error {
	forged, err := s.mint.forgeToken(ctx)
	if err != nil {
		return err
	}
	switch err := s.spend(ctx, forged); {
	case err == nil:
		return unavailable("the spend route accepted a made-up BAT")
	case errors.Is(err, ErrRefused):
		return nil
	default:
		return err
	}
}
