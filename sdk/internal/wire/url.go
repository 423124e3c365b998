package wire

import (
	"strconv"
	"strings"
)

// MaxURLBytes is the length of the longest URL that is taken from a payee.
const MaxURLBytes = 4096

// Reach tells where a host is.
type Reach int

// Private is a local network or link, as far as an address or a reserved name shows it.
const (
	Public Reach = iota
	Onion
	Private
	Loopback
)

// SecureURL reports whether url is https, or http on loopback or Tor, with no user in it. It refuses
// every spelling of a host that a browser would rewrite, so that reach is that of the host contacted.
func SecureURL(url string) (reach Reach, ok bool) {
	if len(url) > MaxURLBytes || strings.ContainsFunc(url, func(r rune) bool { return r <= ' ' || r == 0x7f || r == '\\' }) {
		return 0, false
	}
	scheme, host, _ := strings.Cut(url, "://")
	if end := strings.IndexAny(host, "/?#"); end >= 0 {
		host = host[:end]
	}
	if colon := strings.LastIndexByte(host, ':'); colon > strings.LastIndexByte(host, ']') {
		if _, err := strconv.ParseUint(host[colon+1:], 10, 16); err != nil {
			return 0, false
		}
		host = host[:colon]
	}
	reach, ok = hostReach(Lower(host))
	scheme = Lower(scheme)
	return reach, ok && (scheme == "https" || scheme == "http" && (reach == Loopback || reach == Onion))
}

// Lower lowers ASCII letters only, so that no other character becomes one and no byte moves.
func Lower(text string) string {
	lower := []byte(text)
	for i, c := range lower {
		if c >= 'A' && c <= 'Z' {
			lower[i] |= 0x20
		}
	}
	return string(lower)
}

func hostReach(host string) (Reach, bool) {
	if host == "[::1]" {
		return Loopback, true
	}
	if strings.HasPrefix(host, "[") {
		// Outside 2000::/3 are local addresses and the many spellings of loopback.
		return Public, strings.IndexByte(host, ':') == 5 && host[1]|1 == '3' && strings.TrimLeft(host[1:], "0123456789abcdef:") == "]"
	}
	labels := strings.Split(strings.TrimSuffix(host, "."), ".")
	for _, label := range labels {
		if label == "" || strings.Trim(label, "abcdefghijklmnopqrstuvwxyz0123456789-_") != "" {
			return 0, false
		}
	}
	switch last := labels[len(labels)-1]; {
	case last[0] >= '0' && last[0] <= '9':
		return addressReach(labels)
	case last == "localhost":
		return Loopback, true
	case len(labels) == 1 || last == "local" || last == "internal" || last == "arpa":
		return Private, true
	case last == "onion":
		return Onion, true
	}
	return Public, true
}

func addressReach(labels []string) (Reach, bool) {
	var ip []uint64
	for _, label := range labels {
		n, err := strconv.ParseUint(label, 10, 8)
		if err != nil || len(labels) != 4 || len(label) > 1 && label[0] == '0' {
			return 0, false
		}
		ip = append(ip, n)
	}
	switch a, b := ip[0], ip[1]; {
	case a == 127:
		return Loopback, true
	case a == 10, a == 100 && b>>6 == 1, a == 169 && b == 254, a == 172 && b>>4 == 1, a == 192 && b == 168:
		return Private, true
	}
	return Public, ip[0] != 0
}
