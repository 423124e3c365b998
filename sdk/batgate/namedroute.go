package batgate

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"
	"sync"
	"time"
)

const defaultSelfCheckInterval = time.Minute

// namedRoute burns BATs at an unmodified mint, by using them on a route that it protects.
//
// Only a success shows a burn: cdk burns a BAT before it runs the route, but Nutshell holds it as pending
// meanwhile, burns it once the route has succeeded, and hands it back otherwise. Both refuse a copy that
// arrives in between.
type namedRoute struct {
	mint  *mintClient
	route Route

	mu           sync.Mutex
	trustedUntil time.Time
	running      *selfCheckRun // shared by everyone who needs a check while it lasts
}

type selfCheckRun struct {
	done chan struct{}
	err  error
}

func newNamedRoute(mint *mintClient, route Route) (*namedRoute, error) {
	route.Method = strings.ToUpper(cmp.Or(route.Method, http.MethodPost))
	route.SelfCheckInterval = cmp.Or(route.SelfCheckInterval, defaultSelfCheckInterval)
	if _, err := http.NewRequest(route.Method, mint.url+route.Path, nil); err != nil || !strings.HasPrefix(route.Path, "/") {
		return nil, errors.New("batgate: Route needs an HTTP method and a path that starts with a slash")
	}
	if route.SelfCheckInterval < 0 {
		return nil, errors.New("batgate: SelfCheckInterval is negative")
	}
	return &namedRoute{mint: mint, route: route}, nil
}

func (n *namedRoute) present(ctx context.Context, bat *token) (reply, error) {
	return n.mint.send(ctx, n.route.Method, n.route.Path, []byte(n.route.Body), bat)
}

func (n *namedRoute) spend(ctx context.Context, bat token) error {
	if !n.trusted() {
		if err := n.selfCheck(ctx); err != nil {
			return err
		}
	}
	first, err := n.present(ctx, &bat)
	switch {
	case err != nil:
		return err
	case first.refusesBAT():
		return first.refusal()
	case !first.succeeded():
		return first.unexpected()
	}

	// A route that has been opened since the self-check, or that sits behind a cache, succeeds too.
	second, err := n.present(ctx, &bat)
	if err != nil {
		return err
	}
	if !second.refusesAsSpent() {
		n.distrust()
		return unavailable("the route did not burn a BAT: on a second use, %v", second)
	}
	return nil
}

func (n *namedRoute) check(context.Context, token) error {
	return unavailable("an unmodified mint cannot check a BAT without spending it: %w", errors.ErrUnsupported)
}

func (n *namedRoute) trusted() bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return time.Now().Before(n.trustedUntil)
}

func (n *namedRoute) distrust() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.trustedUntil = time.Time{}
}

func (n *namedRoute) selfCheck(ctx context.Context) error {
	n.mu.Lock()
	if n.running == nil {
		n.running = &selfCheckRun{done: make(chan struct{})}
		// One caller who leaves must not fail the check for the others.
		go n.finish(context.WithoutCancel(ctx), n.running)
	}
	run := n.running
	n.mu.Unlock()

	select {
	case <-run.done:
		return run.err
	case <-ctx.Done():
		return unavailable("%w", ctx.Err())
	}
}

func (n *namedRoute) finish(ctx context.Context, run *selfCheckRun) {
	defer close(run.done)
	run.err = n.probe(ctx)
	n.mu.Lock()
	defer n.mu.Unlock()
	n.running, n.trustedUntil = nil, time.Time{}
	if run.err == nil {
		n.trustedUntil = time.Now().Add(n.route.SelfCheckInterval)
	}
}

func (n *namedRoute) probe(ctx context.Context) error {
	if err := n.checkUncached(ctx); err != nil {
		return err
	}
	answer, err := n.present(ctx, nil)
	if err != nil {
		return err
	}
	if !answer.demandsBAT() {
		return unavailable("the route does not ask for a BAT: without one, %v", answer)
	}
	forged, err := n.mint.forgeToken(ctx)
	if err != nil {
		return err
	}
	if answer, err = n.present(ctx, &forged); err != nil {
		return err
	}
	if !answer.refusesAsForged() {
		return unavailable("the route does not verify BATs: with a made-up one, %v", answer)
	}
	return nil
}

// checkUncached is needed because cdk answers a swap from its cache before it looks at a BAT, and the
// probes cannot show that: only a success is cached.
func (n *namedRoute) checkUncached(ctx context.Context) error {
	var info struct {
		Nuts struct {
			Cache struct {
				Endpoints []struct{ Method, Path string } `json:"cached_endpoints"`
			} `json:"19"`
		}
	}
	if err := n.mint.getJSON(ctx, "/v1/info", &info); err != nil {
		return err
	}
	path, _, _ := strings.Cut(n.route.Path, "?")
	for _, cached := range info.Nuts.Cache.Endpoints {
		if cached.Path == path && strings.EqualFold(cached.Method, n.route.Method) {
			return unavailable("the mint caches replies to %s (NUT-19); name another route", path)
		}
	}
	return nil
}
