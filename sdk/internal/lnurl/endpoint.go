// Package lnurl gets an invoice from a Lightning address or an LNURL (LUD-01, 06, 16 and 17). It makes
// the two URLs and checks the two replies.
package lnurl

import (
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// MaxTextBytes bounds an LNURL, which takes eight characters for five bytes of its URL.
const MaxTextBytes = 2 * wire.MaxURLBytes

const secureURL = "https, or http on loopback or Tor, with a plain host and no password"

var (
	errAddress = fault.New(fault.InvalidAddress, "A Lightning address is like name@example.com, with only a-z, 0-9, '-', '_', '.' and '+' in the name.")
	errDamaged = fault.New(fault.InvalidAddress, "The LNURL is cut off or mistyped. Copy the whole of it again.")
	errURL     = fault.New(fault.InvalidURL, "An LNURL must lead to "+secureURL+".")
	errNotPay  = fault.New(fault.Unsupported, "The LNURL is for withdrawing, logging in or opening a channel. It cannot be paid.")
)

// Endpoint returns the URL that tells the Terms of a Lightning address, or of an LNURL in bech32 or as lnurlp://.
func Endpoint(addressOrLNURL string) (url string, err error) {
	if len(addressOrLNURL) > MaxTextBytes {
		return "", fault.New(fault.LimitExceeded, "An LNURL or Lightning address is at most 8,192 bytes.")
	}
	text := strings.TrimSpace(addressOrLNURL)
	lower := strings.TrimPrefix(wire.Lower(text), "lightning:")
	switch scheme, _, hasScheme := strings.Cut(lower, "://"); {
	case hasScheme && scheme == "lnurlp":
		url = withScheme(text[len(text)-len(lower)+len("lnurlp://"):])
	case scheme == "lnurlw" || scheme == "lnurlc" || scheme == "keyauth":
		return "", errNotPay
	case strings.Contains(lower, "@") || !strings.HasPrefix(lower, "lnurl1"):
		return wellKnown(lower)
	default:
		prefix, groups, version, err := bech32.DecodeNoLimitWithVersion(lower)
		if err == nil {
			groups, err = bech32.ConvertBits(groups, 5, 8, false)
		}
		if err != nil || prefix != "lnurl" || version != bech32.Version0 {
			return "", errDamaged
		}
		url = strings.ToValidUTF8(string(groups), " ")
	}
	if _, ok := wire.SecureURL(url); !ok {
		return "", errURL
	}
	url, _, _ = strings.Cut(url, "#")
	_, query, _ := strings.Cut(url, "?")
	for pair := range strings.SplitSeq(query, "&") {
		if pair == "tag=login" || pair == "tag=withdrawRequest" || pair == "tag=channelRequest" {
			return "", errNotPay
		}
	}
	return url, nil
}

func wellKnown(address string) (string, error) {
	name, host, _ := strings.Cut(address, "@")
	url := withScheme(host + "/.well-known/lnurlp/" + name)
	reach, ok := wire.SecureURL(url)
	// A name of dots would be a step in the path.
	validName := strings.Trim(name, ".") != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-_.+") == ""
	if !ok || !validName || strings.ContainsAny(host, "/?#") || reach != wire.Loopback && !strings.Contains(host, ".") {
		return "", errAddress
	}
	return url, nil
}

// withScheme chooses http for the hosts that have no certificates.
func withScheme(rest string) string {
	if _, ok := wire.SecureURL("http://" + rest); ok {
		return "http://" + rest
	}
	return "https://" + rest
}
