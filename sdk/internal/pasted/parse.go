package pasted

import (
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/token"
)

const (
	// MaxTextBytes bounds a text that holds no token. A token's text is bounded by token.MaxTextBytes.
	MaxTextBytes = 20_000
	// MaxItems bounds what starts like an item in one text, which keeps the search linear.
	MaxItems = 32
	// maxDescriptionBytes is where a description is clipped.
	maxDescriptionBytes = 1000
)

var (
	errUnknown = fault.New(fault.UnknownText, "The text holds no token, invoice, offer, payment request, Lightning or Bitcoin address, LNURL or mint URL.")
	errTooLong = fault.New(fault.LimitExceeded, "A text without a token is at most "+strconv.Itoa(MaxTextBytes)+" bytes.")
	errTooMany = fault.New(fault.LimitExceeded, "A text holds at most "+strconv.Itoa(MaxItems)+" things that start like a way to pay. Paste only the one that is meant.")
)

// weight orders what is found in one text. The heaviest decides.
type weight int

const (
	// hint is an error for something that may be an ordinary word.
	hint weight = iota
	// plain is an item that has no checksum and is common in messages: a URL, or name@host.
	plain
	// suspect is an error for what is probably an item.
	suspect
	// certain is an item that nothing else looks like.
	certain
	// damaged is an error for what is certainly an item.
	damaged
)

// finding is an item, or an error with the start of the text that caused it.
type finding struct {
	weight weight
	item   Item
	err    error
	start  string
}

// Parse finds the one item in text, which may be wrapped over lines, percent-encoded, part of a link
// or a BIP-321 URI, hidden in an emoji or surrounded by other words, and may appear more than once.
func Parse(text string) (Item, error) {
	t, own, tokenErr := token.Find(text)
	if fault.CodeOf(tokenErr) == fault.LimitExceeded {
		return Item{}, tokenErr
	}
	s := search{token: own, tokenErr: tokenErr}
	if tokenErr == nil {
		s.add(Item{Kind: Token, Text: own, Token: &t}, nil)
	}
	switch text = wire.Reveal(text); {
	case len(text) <= MaxTextBytes:
		s.all(s.uris(text))
	case tokenErr == nil:
	case strings.Contains(text, "ashuA") || strings.Contains(text, "ashuB"):
		return Item{}, tokenErr
	default:
		return Item{}, errTooLong
	}
	return s.decide()
}

// search collects what one text holds.
type search struct {
	found []finding
	tries int
	// token is the text of the one token, or tokenErr tells why there is none.
	token    string
	tokenErr error
}

// all searches a text that has no BIP-321 URI in it.
func (s *search) all(text string) {
	s.encoded(text)
	s.words(text)
}

// add records what is certainly an item.
func (s *search) add(item Item, err error) {
	if err != nil {
		s.found = append(s.found, finding{weight: damaged, err: err})
	} else {
		s.found = append(s.found, finding{weight: certain, item: item})
	}
}

func (s *search) decide() (Item, error) {
	if s.tries > MaxItems {
		return Item{}, errTooMany
	}
	var items []Item
	for _, f := range s.found {
		if f.weight == certain {
			items = append(append(items, f.item), f.item.Others...)
		}
	}
	best := finding{weight: hint - 1, err: errUnknown}
	for _, f := range s.found {
		// A link's label often repeats the start of the item that it leads to.
		isLabel := f.start != "" && slices.ContainsFunc(items, func(i Item) bool {
			return wire.Lower(i.Text[:min(len(i.Text), len(f.start))]) == f.start
		})
		if f.weight > best.weight && !isLabel {
			best = f
		}
	}
	if best.err != nil {
		return Item{}, best.err
	}
	for _, f := range s.found {
		switch {
		case f.weight != best.weight || best.item.covers(f.item):
		case f.item.covers(best.item):
			best = f
		default:
			return Item{}, several(best.item.Kind, f.item.Kind)
		}
	}
	return best.item, nil
}

// covers reports whether other is i or one of the other ways to pay it, with the same amount or none.
func (i Item) covers(other Item) bool {
	return slices.ContainsFunc(append([]Item{i}, i.Others...), func(way Item) bool {
		return way.Text == other.Text && (way.Millisats == other.Millisats || other.Millisats == 0)
	})
}

func several(first, second Kind) error {
	name := func(k Kind) string { return strings.ReplaceAll(string(k), "-", " ") }
	what := "one " + name(first) + " and one " + name(second)
	if first == second {
		what = "more than one " + name(first)
	}
	return fault.New(fault.UnknownText, "The text holds "+what+". Paste only the one that is meant.")
}

func describe(text string) string {
	return wire.Clip(strings.ToValidUTF8(text, "\ufffd"), maxDescriptionBytes)
}
