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
	mints           int
	// sticks: Lightning holds some payments for days.
	sticks bool
}

const maxMints = 3

var fees = []int{0, 0, 100, 250, 1000}

func (w *world) chooseClimate() {
	w.climate = climate{
		stormy: true, losses: pick(w, 0.02, 0.1, 0.25), crashes: pick(w, 0, 0.005, 0.03),
		twins: w.chance(0.25), wrongClocks: w.chance(0.4), mints: pick(w, 1, 1, 1, 2, maxMints), sticks: w.chance(0.15),
	}
}

func (w *world) chooseOptions() object {
	options := object{
		"profile": pick(w, "spec", "nutshell", "nutshell-legacy", "cdk", "nutmix"), "maxOrder": 16,
		"feePpk": pick(w, fees...), "nut19": w.chance(0.4), "dleq": w.chance(0.3), "blindAuth": w.chance(0.6),
		"quoteTtl": pick(w, 60, 600, 3600), "feeReserve": pick(w, 0, 2, 10), "publishMaxItems": w.chance(0.3),
		// A melt that the mint itself cannot finish stays pending by right, so Nutshell's is left to a test of its own.
		"retiredChange": pick(w, "signed", "lost"),
		"amountless":    w.chance(0.8), "mpp": w.chance(0.7), "batch": pick(w, 0, 3, 100, 100), "staleTotals": w.chance(0.5),
		"incoming": pick(w, "paid", "paid", "paid", "pending", "failed"), "minDeposit": pick(w, 0, 0, 10), "reusableTtl": pick(w, 0, 0, 600, 7200),
	}
	methods := []string{"bolt11"}
	if w.chance(0.85) {
		methods = append(methods, "bolt12", "onchain")
	}
	// That Nutshell has no batches.
	if options["methods"] = methods; options["profile"] == "nutshell-legacy" {
		options["batch"] = 0
	}
	if w.chance(0.3) {
		options["maxItems"] = w.between(20, 40)
	}
	if options["blindAuth"] == true && w.chance(0.5) {
		routes := []string{"POST /v1/swap", "POST /v1/restore"}
		for _, method := range methods {
			routes = append(routes, "POST /v1/mint/"+method, "POST /v1/melt/"+method, "POST /v1/mint/quote/"+method, "POST /v1/melt/quote/"+method)
		}
		options["blindRoutes"] = routes
	}
	return options
}

// changeWeather makes one thing happen to the mint or a device.
func (w *world) changeWeather() {
	d := pick(w, pick(w, w.profiles...).wallets...)
	change := pick(w, "outage", "rotation", "bounds", "forgotten quote", "forgotten quote", "copied profile", "copied profile", "logout", "clock", "reload")
	switch change {
	case "outage":
		d.downUntil = w.now + w.between(second, pick[int64](w, minute, 10*minute))
	case "rotation":
		d.rotate(w.chance(0.5))
	case "bounds":
		d.control("configure", object{"maxItems": pick(w, 20, 25, 40, 1000)})
	case "forgotten quote":
		d.forgetQuote(d)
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
func (m *site) rotate(expires bool) {
	if len(m.mint.Keysets()) > 4 && expires {
		return
	}
	spec := object{"feePpk": pick(m.world, fees...), "version": pick(m.world, "01", "01", "01", "00")}
	if m.succession = 0; expires {
		due := m.now + m.between(minute, hour)
		spec["finalExpiry"], m.succession = (due+m.between(day, 2*day))/second, due
		m.after(due-m.now, func() {
			if m.succession == due {
				m.rotate(false)
			}
		})
	}
	m.rotatedAt = m.now
	m.log("rotated to %.10s %s", m.control("rotateKeyset", spec), toJSON(spec))
}

// forgetQuote spares a quote that is paid or can be: a mint that forgets that has stolen the payment.
// With twins it spares them all, since nothing then tells one device's payment from the other's swap.
func (m *site) forgetQuote(d *device) {
	payments := d.entries(func(e *books.Entry) bool { return e.Kind == books.Melt && e.Status == books.Pending })
	switch {
	case m.climate.twins:
	case len(payments) > 0:
		m.control("forgetQuote", object{"quote": pick(m.world, payments...).Quote.ID})
	case len(m.user.neverPaid) > 0:
		m.control("forgetQuote", object{"quote": m.user.neverPaid[0]})
		m.user.neverPaid = slices.Delete(m.user.neverPaid, 0, 1)
	}
}
