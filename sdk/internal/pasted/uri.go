package pasted

import (
	"slices"
	"strings"
	"unicode"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

const (
	uriScheme = "bitcoin:"
	// maxURIWords keeps the search linear. A URI of more lines and words runs to the end of the text.
	maxURIWords  = 500
	msatDecimals = 11
	maxMillisats = 21_000_000 * 100_000_000_000
)

var (
	// preference orders the ways to pay by what they cost a holder of ecash.
	preference = []Kind{PaymentRequest, Invoice, Offer, LNURL, LightningAddress, BitcoinAddress}

	// wayErrors has the keys whose values are ways to pay, and the error for a value that is none.
	wayErrors = map[string]error{
		"creq":      fault.New(fault.InvalidRequest, "The payment request is cut off or damaged. Copy the whole of it again."),
		"lightning": errInvoice,
		"lno":       errOffer,
		"bc":        errAddress,
		"tb":        errAddress,
		"bcrt":      errAddress,
	}

	errAmount  = fault.New(fault.InvalidAmount, "The amount in a bitcoin: URI is in bitcoin, on one line, with a point and at most 11 decimals, such as 0.0021.")
	errNoWay   = fault.New(fault.Unsupported, "The bitcoin: URI has no address, invoice, offer or payment request.")
	errRepeats = fault.New(fault.InvalidAddress, "The bitcoin: URI states its amount, label or message twice.")
)

// uris reads the BIP-321 URIs in text, and returns the text without them.
func (s *search) uris(text string) (others string) {
	text = unescapeURIs(strings.ReplaceAll(strings.ReplaceAll(visible(text), "&amp;", "&"), `\u0026`, "&"))
	for s.tries <= MaxItems {
		at := strings.Index(wire.Lower(text), uriScheme)
		if at < 0 {
			break
		}
		s.tries++
		others, text = others+text[:at]+" ", strings.TrimPrefix(text[at+len(uriScheme):], "//")
		// A message may have "Bitcoin:" as a label.
		if text != "" && (text[0] == '?' || wire.IsAlphanumeric(text[0])) {
			length := uriLength(text)
			s.add(s.uri(strings.TrimRight(text[:length], ".,;:!?)*'")))
			text = text[length:]
		}
	}
	return others + text
}

// unescapeURIs decodes the URIs that are values in a link's query, which would else lose their amounts.
func unescapeURIs(text string) string {
	for _, escaped := range []string{"bitcoin%253a", "bitcoin%3a"} {
		for range MaxItems {
			at := strings.Index(wire.Lower(text), escaped)
			if at < 0 {
				break
			}
			end := at + strings.IndexAny(text[at:]+" ", "& \t\r\n\"<>")
			text = text[:at] + wire.Unescape(text[at:end]) + " " + text[end:]
		}
	}
	return text
}

// uriLength follows a URI over the line breaks of a wrapped text, and over the spaces of a label
// that was not encoded, since what comes after them may be its amount.
func uriLength(text string) int {
	length := wordLength(text)
	for range maxURIWords {
		rest := strings.TrimLeft(text[length:], " \t\r")
		line, _, _ := strings.Cut(rest, "\n")
		_, later, _ := strings.Cut(line, "&")
		if strings.HasPrefix(rest, "\n") {
			rest = strings.TrimLeft(rest[1:], "> \t")
		} else if !strings.Contains(later, "=") || !strings.Contains(text[:length], "=") {
			return length
		}
		word := wire.Lower(rest[:wordLength(rest)])
		isLink := strings.HasPrefix(word, "http") && strings.Contains(word, "://") && text[length-1] != '='
		if word == "" || isLink || strings.Contains(word, uriScheme) {
			return length
		}
		length = len(text) - len(rest) + len(word)
	}
	return len(text)
}

func wordLength(text string) int {
	for i, r := range text {
		if unicode.IsSpace(r) || strings.ContainsRune("\"<>]`”»", r) {
			return i
		}
	}
	return len(text)
}

// unwrap joins the lines of a wrapped key or value.
func unwrap(text string) (joined string) {
	for i, line := range strings.Split(text, "\n") {
		if i > 0 {
			line = strings.TrimLeft(line, "> \t")
		}
		joined += strings.TrimRight(line, " \t\r")
	}
	return joined
}

// uri reads what follows "bitcoin:".
func (s *search) uri(text string) (Item, error) {
	address, query, _ := strings.Cut(text, "?")
	pairs := strings.Split(query, "&")
	if address != "" {
		pairs = append([]string{"bc=" + address}, pairs...)
	}
	var ways []Item
	said := map[string]string{}
	for i, pair := range pairs {
		key, value, _ := strings.Cut(pair, "=")
		key, required := strings.CutPrefix(wire.Lower(wire.Unescape(unwrap(key))), "req-")
		_, repeated := said[key]
		switch isNote := key == "amount" || key == "label" || key == "message"; {
		case wayErrors[key] != nil && value != "":
			way, err := s.way(value, wayErrors[key])
			if err != nil {
				return Item{}, err
			}
			if !slices.ContainsFunc(ways, way.covers) {
				ways = append(ways, way)
			}
		case isNote && repeated:
			return Item{}, errRepeats
		case isNote:
			if said[key] = unwrap(value); i == len(pairs)-1 {
				said[key] = s.lastValue(key, value)
			}
		case required:
			return Item{}, fault.New(fault.Unsupported, "The bitcoin: URI requires \""+describe(wire.Clip(key, 40))+"\", which is not supported.")
		}
	}
	return offered(ways, said)
}

// lastValue leaves out a next line that is not more of the URI. Digits there may or may not be more
// of an amount, so they stay apart, and are refused.
func (s *search) lastValue(key, value string) string {
	first, next, _ := strings.Cut(value, "\n")
	switch more := unwrap("\n" + next); {
	case key == "amount" && more != "" && (strings.TrimSpace(first) == "" || more[0] == '.' || more[0] >= '0' && more[0] <= '9'):
		return value
	case key != "amount" && strings.Contains(more, "%"):
		return unwrap(value)
	}
	s.encoded(next)
	return strings.TrimRight(first, " \t\r.,;!)")
}

// way reads one value. Wallets put any Lightning item under "lightning", so the key does not decide the kind.
func (s *search) way(value string, otherwise error) (Item, error) {
	inner := search{tries: s.tries + 1, tokenErr: otherwise}
	inner.all(value)
	s.tries = max(inner.tries-1, s.tries+1)
	item, err := inner.decide()
	if err == errUnknown || err == nil && item.Kind == Mint {
		return Item{}, otherwise
	}
	return item, err
}

// offered gives the URI's amount and words to the ways that have none of their own, and returns the best.
func offered(ways []Item, said map[string]string) (Item, error) {
	msat, err := parseBitcoin(wire.Unescape(said["amount"]))
	if err != nil {
		return Item{}, err
	}
	note := said["message"]
	if note == "" {
		note = said["label"]
	}
	var sorted []Item
	for _, kind := range preference {
		for _, way := range ways {
			if way.Millisats == 0 && way.Currency == "" && (way.Request == nil || way.Request.Amount == 0) {
				way.Millisats = msat
			}
			if way.Description == "" {
				way.Description = describe(wire.Unescape(note))
			}
			if way.Kind == kind {
				sorted = append(sorted, way)
			}
		}
	}
	if len(sorted) == 0 {
		return Item{}, errNoWay
	}
	best := sorted[0]
	best.Others = append(best.Others, sorted[1:]...)
	return best, nil
}

// parseBitcoin moves the point, so that nothing is rounded.
func parseBitcoin(decimal string) (msat amount.Amount, err error) {
	whole, fraction, _ := strings.Cut(decimal, ".")
	if fraction = strings.TrimRight(fraction, "0"); len(fraction) > msatDecimals {
		return 0, errAmount
	}
	if msat.UnmarshalText([]byte(whole+fraction+strings.Repeat("0", msatDecimals-len(fraction)))) != nil || msat > maxMillisats {
		return 0, errAmount
	}
	return msat, nil
}
