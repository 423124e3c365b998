package wallet

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keys"
	"nutveil/sdk/mint"
)

// The routes that move money, for bolt11.
const (
	MintPath = "/v1/mint/bolt11"
	SwapPath = "/v1/swap"
	MeltPath = "/v1/melt/bolt11"
)

// FeeExceedsAmount is the code for proofs that are worth no more than it costs to swap them.
const FeeExceedsAmount fault.Code = "fee-exceeds-amount"

// Plan is a request and all that is needed to read its reply, now or after a crash. It is stored
// as it is written here, so its JSON is part of the stored format.
type Plan struct {
	Path string `json:"path"`
	// Body is kept whole, since a mint repeats its reply (NUT-19) only for the very same request.
	Body     string         `json:"body"`
	KeysetID string         `json:"keysetId"`
	Counter  uint64         `json:"counter"`
	Outputs  []ecash.Output `json:"outputs"`
	// Hand lists the outputs that are handed over and not kept.
	Hand     []int            `json:"hand,omitempty"`
	InputFee amount.Amount    `json:"inputFee"`
	Format   keys.QuoteFormat `json:"format,omitempty"`
}

// IsMint reports whether the plan mints, by any payment method.
func (plan Plan) IsMint() bool { return strings.HasPrefix(plan.Path, "/v1/mint/") }

// IsMelt reports whether the plan pays, by any payment method.
func (plan Plan) IsMelt() bool { return strings.HasPrefix(plan.Path, "/v1/melt/") }

// Planner makes plans whose outputs derive from Keyring, from Counter on.
type Planner struct {
	Terms   Terms
	Piles   []Pile
	Keyring *keys.Keyring
	Counter uint64
}

// Bounded is a Planner for a mint that takes only so many inputs and outputs in one request.
type Bounded struct {
	Planner
	MaxInputs, MaxOutputs int
}

func (p Planner) unbounded() Bounded { return Bounded{p, MaxProofs, MaxProofs} }

// Mint plans the outputs for a paid quote. Sign gives the plan its request.
func (p Planner) Mint(quote mint.Quote) (Plan, error) { return p.unbounded().Mint(quote) }

// Swap plans to turn inputs into hand and change.
func (p Planner) Swap(inputs []ecash.Proof, hand []amount.Amount) (Plan, error) {
	return p.unbounded().Swap(inputs, hand)
}

// Melt plans to pay quote with inputs. With change (NUT-08), blank outputs can take back all that is paid over.
func (p Planner) Melt(quote mint.Quote, inputs []ecash.Proof, change bool) (Plan, error) {
	return p.unbounded().Melt(quote, inputs, change)
}

// plan blinds hand, and keep in useful denominations. Sorting by amount hides which is which.
func (p Bounded) plan(path string, hand []amount.Amount, keep amount.Amount) (Plan, error) {
	active, err := p.Terms.active()
	if err != nil {
		return Plan{}, err
	}
	var amounts []amount.Amount
	if len(hand) > 0 {
		amounts, err = splitToHide(keep, active, p.Terms.Keys, hand)
	} else {
		amounts, err = splitToKeep(keep, active, p.Terms.Keys, p.Piles)
	}
	if err != nil {
		return Plan{}, err
	}
	if len(amounts)+len(hand) > p.MaxOutputs {
		if amounts, err = split(keep, p.Terms.Keys); err != nil {
			return Plan{}, err
		}
	}
	if amounts = append(amounts, hand...); len(amounts) > p.MaxOutputs {
		return Plan{}, tooManyProofs(p.MaxOutputs)
	}
	slices.Sort(amounts)
	plan := Plan{Path: path, KeysetID: active.ID, Counter: p.Counter}
	for _, a := range hand {
		i, _ := slices.BinarySearch(amounts, a)
		for slices.Contains(plan.Hand, i) {
			i++
		}
		plan.Hand = append(plan.Hand, i)
	}
	plan.Outputs, err = ecash.Blind(active.ID, amounts, p.Keyring, p.Counter)
	return plan, err
}

// request is the body of all three routes.
type request struct {
	Quote     string          `json:"quote,omitempty"`
	Inputs    []ecash.Input   `json:"inputs,omitempty"`
	Outputs   []ecash.Message `json:"outputs,omitempty"`
	Signature string          `json:"signature,omitempty"`
	FeeIndex  *int            `json:"fee_index,omitempty"`
}

func body(quote mint.Quote, inputs []ecash.Proof, outputs []ecash.Output, signature string) string {
	// The order of selection would tell the mint about the wallet's software and holdings.
	sorted := ecash.Inputs(inputs)
	slices.SortFunc(sorted, func(a, b ecash.Input) int { return cmp.Compare(a.Secret, b.Secret) })
	return wire.Body(request{quote.ID, sorted, ecash.Messages(outputs), signature, quote.FeeIndex})
}

// Mint is Planner.Mint within the bounds.
func (p Bounded) Mint(quote mint.Quote) (Plan, error) {
	return p.plan("/v1/mint/"+quote.MethodName(), nil, quote.Amount)
}

// Sign writes the request of a mint plan. A locked quote is signed with the quote key at keyCounter.
func (plan Plan) Sign(quote mint.Quote, keyring *keys.Keyring, keyCounter uint64, format keys.QuoteFormat) (Plan, error) {
	signature, err := plan.signFor(Share{Quote: quote, KeyCounter: keyCounter}, keyring, format)
	if err != nil {
		return Plan{}, err
	}
	plan.Body = body(quote, nil, plan.Outputs, signature)
	return plan, nil
}

// Swap is Planner.Swap within the bounds.
func (p Bounded) Swap(inputs []ecash.Proof, hand []amount.Amount) (Plan, error) {
	net, fee, err := p.net(inputs)
	if err != nil {
		return Plan{}, err
	}
	handed, err := amount.Sum(hand...)
	if err != nil || handed > net {
		return Plan{}, errUncovered
	}
	plan, err := p.plan(SwapPath, hand, net-handed)
	plan.InputFee, plan.Body = fee, body(mint.Quote{}, inputs, plan.Outputs, "")
	return plan, err
}

var errUncovered = fault.New(fault.InsufficientFunds, "The chosen proofs do not cover the amount and its fees. Try again.")

func (p Planner) net(inputs []ecash.Proof) (net, fee amount.Amount, err error) {
	total, err := ecash.Total(inputs)
	if err != nil {
		return 0, 0, err
	}
	if fee, err = p.Terms.inputFee(inputs); err != nil {
		return 0, 0, err
	}
	if total <= fee {
		return 0, 0, fault.New(FeeExceedsAmount, "The ecash is worth "+total.String()+" "+p.Terms.Unit+", and the mint's fee to redeem it is "+fee.String()+", so nothing would be left.")
	}
	return total - fee, fee, nil
}

// Melt is Planner.Melt within the bounds.
func (p Bounded) Melt(quote mint.Quote, inputs []ecash.Proof, change bool) (Plan, error) {
	net, fee, err := p.net(inputs)
	if err != nil {
		return Plan{}, err
	}
	if net < quote.Amount || net-quote.Amount < quote.FeeReserve {
		return Plan{}, errUncovered
	}
	plan := Plan{Path: "/v1/melt/" + quote.MethodName(), KeysetID: p.Terms.Active, Counter: p.Counter, InputFee: fee, Outputs: []ecash.Output{}}
	if over := net - quote.Amount; change && over > 0 && p.Terms.Active != "" {
		blanks := make([]amount.Amount, bits.Len64(uint64(over)))
		if len(blanks) > p.MaxOutputs {
			return Plan{}, tooManyProofs(p.MaxOutputs)
		}
		if plan.Outputs, err = ecash.Blind(plan.KeysetID, blanks, p.Keyring, p.Counter); err != nil {
			return Plan{}, err
		}
	}
	plan.Body = body(quote, inputs, plan.Outputs, "")
	return plan, nil
}

// Outdated reports whether the mint's active keyset or its fee for inputs has changed since the plan was made.
func (plan Plan) Outdated(terms Terms, inputs []ecash.Proof) bool {
	fee, err := terms.inputFee(inputs)
	return err != nil || fee != plan.InputFee || len(plan.Outputs) > 0 && plan.KeysetID != terms.Active
}
