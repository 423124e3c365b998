//go:build !js

package simulator

import (
	"slices"

	"nutveil/sdk/internal/books"
)

// climate is how one run differs from the next.
type climate struct {
	// stormy is false once the faults have stopped.
	stormy bool
	// losses is the share of requests that go astray, and crashes that of steps after which the tab dies.
	losses, crashes float64
	twins           bool
	wrongClocks     bool
	// succession is when the active keyset, which will expire, gets a successor.
	succession int64
}

var fees = []int{0, 0, 100, 250, 1000}

// chooseClimate returns the mint's options.
func (w *world) chooseClimate() object {
	w.climate = climate{
		stormy: true, losses: pick(w, 0.02, 0.1, 0.25), crashes: pick(w, 0, 0.005, 0.03),
		twins: w.chance(0.25), wrongClocks: w.chance(0.4),
	}
	options := object{
		"profile": pick(w, "spec", "nutshell", "nutshell-legacy", "cdk", "nutmix"), "maxOrder": 16,
		"feePpk": pick(w, fees...), "nut19": w.chance(0.4), "dleq": w.chance(0.3), "blindAuth": w.chance(0.6),
		"quoteTtl": pick(w, 60, 600, 3600), "feeReserve": pick(w, 0, 2, 10), "publishMaxItems": w.chance(0.3),
		// A melt that the mint itself cannot finish stays pending by right, so Nutshell's is left to a test of its own.
		"retiredChange": pick(w, "signed", "lost"),
	}
	if w.chance(0.3) {
		options["maxItems"] = w.between(20, 40)
	}
	if options["blindAuth"] == true && w.chance(0.5) {
		options["blindRoutes"] = []string{
			"POST /v1/swap", "POST /v1/mint/bolt11", "POST /v1/melt/bolt11", "POST /v1/restore",
			"POST /v1/mint/quote/bolt11", "POST /v1/melt/quote/bolt11",
		}
	}
	return options
}

// changeWeather makes one thing happen to the mint or a device.
func (w *world) changeWeather() {
	d := pick(w, w.devices...)
	change := pick(w, "rotation", "bounds", "forgotten quote", "forgotten quote", "copied profile", "copied profile", "logout", "clock", "reload")
	switch change {
	case "rotation":
		w.rotate(w.chance(0.5))
	case "bounds":
		w.control("configure", object{"maxItems": pick(w, 20, 25, 40, 1000)})
	case "forgotten quote":
		w.forgetQuote(d)
	case "copied profile":
		d.pool.copied = int(w.between(1, 4))
	case "logout":
		d.pool.loginAt = w.now + w.between(second, 10*minute)
	case "clock":
		if !w.climate.wrongClocks {
			return
		}
		d.clockError = pick[int64](w, 0, 2*hour, -2*hour, 3*day, -3*day)
	case "reload":
		if t := pick(w, d.tabs...); !t.dead {
			t.crash()
		}
	}
	w.seen[change]++
	w.log("%s: %s", d.name, change)
}

// rotate gives an expiring keyset a successor a day or more before its end, as a careful operator does.
func (w *world) rotate(expires bool) {
	if len(w.mint.Keysets()) > 4 && expires {
		return
	}
	spec := object{"feePpk": pick(w, fees...), "version": pick(w, "01", "01", "01", "00")}
	if w.climate.succession = 0; expires {
		due := w.now + w.between(minute, hour)
		spec["finalExpiry"], w.climate.succession = (due+w.between(day, 2*day))/second, due
		w.after(due-w.now, func() {
			if w.climate.succession == due {
				w.rotate(false)
			}
		})
	}
	w.log("rotated to %.10s %s", w.control("rotateKeyset", spec), toJSON(spec))
}

// forgetQuote spares a quote that is paid or can be: a mint that forgets that has stolen the payment.
// With twins it spares them all, since nothing then tells one device's payment from the other's swap.
func (w *world) forgetQuote(d *device) {
	payments := d.entries(func(e *books.Entry) bool { return e.Kind == books.Melt && e.Status == books.Pending })
	switch {
	case w.climate.twins:
	case len(payments) > 0:
		w.control("forgetQuote", object{"quote": pick(w, payments...).Quote.ID})
	case len(w.user.neverPaid) > 0:
		w.control("forgetQuote", object{"quote": w.user.neverPaid[0]})
		w.user.neverPaid = slices.Delete(w.user.neverPaid, 0, 1)
	}
}
