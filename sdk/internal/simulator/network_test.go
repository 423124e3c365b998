//go:build !js

package simulator

import (
	"net/http"
	"net/http/httptest"
	"strings"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/quirks"
	"nutveil/sdk/wallet"
)

// pool stands in for js/src/auth.
type pool struct {
	fresh []string
	// used is a BAT that the mint has burnt, and copied how often it is sent next, as from a copied profile.
	used   string
	copied int
	// There is no BAT before loginAt.
	loginAt int64
}

func (p *pool) isLockedOut(now int64) bool { return now < p.loginAt }

func (d *device) takeBAT() string {
	p := &d.pool
	if p.copied > 0 && p.used != "" {
		p.copied--
		d.seen["used BAT"]++
		return p.used
	}
	if len(p.fresh) == 0 {
		p.fresh = fromJSON[[]string](d.control("issueBats", object{"count": 20}))
	}
	bat := p.fresh[0]
	p.fresh = p.fresh[1:]
	return bat
}

func methodOf(call machine.Call) string {
	if call.Body == "" {
		return http.MethodGet
	}
	return http.MethodPost
}

func isMelt(call machine.Call) bool {
	return strings.HasPrefix(call.Path, "/v1/melt/") && !strings.Contains(call.Path, "/quote/")
}

func (d *device) serve(call machine.Call, bat string) (status int, body string) {
	request := must(http.NewRequest(methodOf(call), call.Path, strings.NewReader(call.Body)))
	if bat != "" {
		request.Header.Set("Blind-auth", bat)
	}
	recorder := httptest.NewRecorder()
	d.mint.ServeHTTP(recorder, request)
	if recorder.Code == http.StatusOK && bat != "" && call.Path != wallet.SwapPath {
		d.pool.used = bat
	}
	if recorder.Code == http.StatusOK && call.Body != "" && strings.HasPrefix(call.Path, "/v1/melt/quote/") {
		quote := fromJSON[struct {
			Quote  string
			Expiry int64
		}](recorder.Body.Bytes())
		d.user.expiries[quote.Quote] = quote.Expiry * second
	}
	return recorder.Code, recorder.Body.String()
}

// retries are those of the real client, for a request that moves no money.
var retries = map[quirks.Remedy]int{quirks.ReplaceBAT: 2, quirks.DoubtBAT: 1}

// exchange attaches a BAT where the route needs one, and tries another where the mint refuses it.
func (r *runner) exchange(call machine.Call, tried map[string]int, done func(*machine.Event)) {
	fail := func(code fault.Code) {
		kind := machine.Withheld
		if r.hasLeft {
			kind = machine.Lost
		}
		done(&machine.Event{Kind: kind, Failure: &books.Failure{Code: code}})
	}
	bat, turn := "", r.turn
	if needs := must(r.info.Rules.Needs(methodOf(call), call.Path)); needs.BAT && !call.Anonymous {
		if r.pool.isLockedOut(r.now) {
			fail("login-required")
			return
		}
		bat = r.takeBAT()
	}
	if call.NotAfter != 0 && r.now+r.clockError > call.NotAfter {
		fail("quote-expired")
		return
	}
	r.hasLeft = true
	r.checkRequest(call, len(tried) > 0)
	r.carry(call, bat, fail, func(status int, body string) {
		if status == http.StatusOK {
			done(&machine.Event{Kind: machine.Replied, Reply: body})
			return
		}
		refusal := quirks.Classify(quirks.Exchange{Version: r.info.Version, Path: call.Path, SentBAT: bat != "", Status: status, Body: body})
		remedy := refusal.Remedy
		if tried[string(remedy)]++; r.turn == turn && tried[string(remedy)] <= retries[remedy] && !(call.MovesMoney && remedy == quirks.DoubtBAT) {
			r.exchange(call, tried, done)
			return
		}
		done(&machine.Event{Kind: machine.Rejected, Refusal: &refusal})
	})
}

// carry is the network. A request lands whatever has become of its sender.
func (r *runner) carry(call machine.Call, bat string, fail func(fault.Code), answer func(status int, body string)) {
	fate := "delivered"
	if r.climate.stormy && r.chance(r.climate.losses) {
		fate = pick(r.world, "lost", "late", "late", "reply lost", "reply lost", "repeated", "repeated late", "gateway error", "gateway refusal", "proxy page")
	}
	if r.climate.stormy && r.now < r.downUntil {
		fate = "lost"
	}
	r.seen[fate]++
	land := func(how string) (int, string) {
		status, body := r.serve(call, bat)
		excerpt := ""
		if status != http.StatusOK || strings.Contains(call.Path, "melt") {
			excerpt = gist(body)
		}
		r.log("%s %.34s %s: %d %s", r.label, call.Path, how, status, excerpt)
		return status, body
	}
	way := func() int64 { return r.between(10, 400) }
	giveUp := func() {
		if code := pick[fault.Code](r.world, "network-error", "timeout"); code == "timeout" {
			r.after(30*second, func() { fail(code) })
		} else {
			r.after(way(), func() { fail(code) })
		}
	}
	switch fate {
	case "lost":
		r.log("%s %.34s lost", r.label, call.Path)
		giveUp()
	case "late":
		r.after(r.between(0, pick[int64](r.world, 3*second, 10*minute)), func() { land(fate) })
		giveUp()
	case "reply lost":
		r.after(way(), func() { land(fate); giveUp() })
	case "gateway error":
		r.after(r.between(0, 5*second), func() { land(fate) })
		r.after(way(), func() { answer(http.StatusBadGateway, "") })
	case "gateway refusal":
		r.after(way(), func() { answer(http.StatusForbidden, "<html>Forbidden</html>") })
	case "proxy page":
		r.after(way(), func() { answer(http.StatusOK, "<html>Log in to this network</html>") })
	default:
		r.after(way(), func() {
			status, body := land(fate)
			if fate == "repeated" {
				// As a browser does by itself on a broken connection. It sees only the second answer.
				status, body = land("again")
			}
			// No wallet can know of a copy that the network has made. It is safe from one only once the request has run.
			if fate == "repeated late" && status == http.StatusOK && (!isMelt(call) || strings.Contains(body, `"PAID"`)) {
				r.after(r.between(second, 10*minute), func() { land("again") })
			}
			r.after(way(), func() { answer(status, body) })
		})
	}
}

// reachPayee is the way to another server. answer gets 0 for a request or reply that was lost.
func (w *world) reachPayee(serve func() (int, string), answer func(status int, body string)) {
	fate := "delivered"
	if w.climate.stormy && w.chance(0.1+w.climate.losses) {
		fate = pick(w, "lost", "slow", "reply lost", "down")
	}
	w.seen["payee "+fate]++
	w.log("to the payee: %s", fate)
	switch way := w.between(10, 400); fate {
	case "lost":
		w.after(way, func() { answer(0, "") })
	case "slow":
		w.after(w.between(0, 3*minute), func() { serve() })
		w.after(30*second, func() { answer(0, "") })
	case "reply lost":
		w.after(way, func() { serve(); answer(0, "") })
	case "down":
		w.after(way, func() { answer(pick(w, http.StatusServiceUnavailable, http.StatusTooManyRequests), "") })
	default:
		w.after(way, func() { answer(serve()) })
	}
}

// callPayee is js/src/wallet/courier.ts for a URL or a transport. A transport tells only that its relay took the message.
func (r *runner) callPayee(call machine.Call, done func(*machine.Event)) {
	r.hasLeft = true
	r.reachPayee(func() (int, string) { return r.serveAsPayee(call) }, func(status int, body string) {
		switch {
		case status == 0 || call.Via != nil && status > http.StatusBadRequest:
			done(&machine.Event{Kind: machine.Lost, Failure: &books.Failure{Code: pick[fault.Code](r.world, "network-error", "timeout")}})
		case call.Via != nil:
			done(&machine.Event{Kind: machine.Replied})
		default:
			done(&machine.Event{Kind: machine.Replied, Status: status, Reply: body})
		}
	})
}

// gist is what a trace shows of a reply.
func gist(body string) string {
	if _, state, has := strings.Cut(body, `"state":`); has {
		return strings.FieldsFunc(state, func(c rune) bool { return c == ',' || c == '}' })[0]
	}
	return body[:min(len(body), 90)]
}
