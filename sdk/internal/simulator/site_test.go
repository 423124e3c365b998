//go:build !js

package simulator

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/tests/devmint"
)

// site is one mint, with the wallets and people that use it. All sites share one Lightning network.
type site struct {
	*world
	tag, url string
	place    books.Place
	mint     *devmint.Mint
	devices  []*device
	user     user
	// succession is when the active keyset, which will expire, gets a successor.
	succession           int64
	rotatedAt, downUntil int64
}

func (w *world) openSite(seed uint64) {
	tag, options := string(rune('x'+len(w.sites))), toJSON(w.chooseOptions())
	m := &site{
		world: w, tag: tag, url: "https://" + tag + ".example", place: books.Place{Mint: "M" + tag + "/", Wallet: "W" + tag + "/"},
		mint: must(devmint.NewSimulated(options, func() time.Time { return time.UnixMilli(w.now) }, seed)),
		user: user{expiries: map[string]int64{}, tokens: map[string][]ecash.Proof{}, taken: map[string]bool{}, lures: map[string]bool{}, paid: map[string]string{}},
	}
	w.sites = append(w.sites, m)
	must(0, w.sites[0].mint.Join(m.mint))
	w.log("mint %s %s", tag, options)
}

// control makes one of the dev mint's control calls.
func (m *site) control(call string, arguments any) json.RawMessage {
	return must(m.mint.Control(context.Background(), call, toJSON(arguments)))
}

func (w *world) urls() (urls []string) {
	for _, m := range w.sites {
		urls = append(urls, m.url)
	}
	return urls
}

func (w *world) siteAt(url string) *site { return w.sites[slices.Index(w.urls(), url)] }

// walletAt is the same profile's wallet at another mint.
func (d *device) walletAt(url string) *device { return d.wallets[slices.Index(d.urls(), url)] }
