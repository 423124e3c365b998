package machine

import "testing"

func TestPastedURLsReachNoNearerThanTheMint(t *testing.T) {
	const public, lan, device = "https://a.example", "https://a.local", "http://localhost"
	for _, c := range []struct {
		target, mint string
		want         bool
	}{
		{public, public, true}, {"http://a.onion", public, true}, {lan, public, false}, {device, public, false},
		{lan, lan, true}, {device, lan, false}, {lan, device, true}, {device, device, true}, {"http://a.example", device, false},
	} {
		if got := mayReach(c.target, public, c.mint); got != c.want {
			t.Errorf("%s with the mint %s: got %v", c.target, c.mint, got)
		}
	}
}
