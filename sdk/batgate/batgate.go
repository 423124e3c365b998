// Package batgate lets an HTTP service charge one Cashu blind authentication token (BAT, NUT-22) for each
// request. The service learns that the caller is one of a mint's users, and nothing about which.
//
// Call [New] once and wrap handlers in [Gate.Protect]. A request is admitted only after the mint has burnt
// the BAT in its Blind-auth header. The gate keeps no record of BATs, so any number of instances can serve
// one mint.
//
// By default the gate burns a BAT with POST /v1/auth/blind/spend. That route is a proposal which no
// released mint serves; for an unmodified mint, name a [Route].
//
// The mint is trusted to say which BATs are good, and it sees when the service is used. The service could
// spend a caller's BAT on something else, so callers should give BATs only to services they chose.
//
// A gate is no stronger than the mint's auth key. Nutshell 0.17 and 0.21 derive theirs from a constant in
// their source, so anyone can sign BATs for them; [Gate.SelfCheck] logs a warning when it meets that key.
//
// No error or log line of this package holds a BAT, or any text from the mint.
package batgate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"time"
)

// The errors of a [Gate] wrap one of these. Test for them with [errors.Is].
var (
	// ErrRefused means that the BAT is malformed, forged, spent, or from a retired keyset.
	ErrRefused = errors.New("batgate: the BAT was refused")
	// ErrUnavailable means that the mint gave no usable answer, or failed the self-check. The BAT may or
	// may not have been burnt.
	ErrUnavailable = errors.New("batgate: the mint cannot vouch for BATs")
)

// Config describes a [Gate]. Only Mint is required. Set its fields by name, as more may be added.
type Config struct {
	// Mint is the mint's URL. It must be https, or http on a loopback address.
	Mint string
	// Origins lists the web origins whose pages may call the service, such as "https://app.example".
	Origins []string
	// Route, if set, is used to burn BATs in place of the spend route.
	Route *Route
	// Timeout bounds each request to the mint. Zero means 10 seconds.
	Timeout time.Duration
	// Transport carries requests to the mint. It must not follow redirects, retry or cache. Nil means a
	// transport of the gate's own, which honours the proxy environment variables.
	Transport http.RoundTripper
	// Logger gets warnings, and the cause of each 503. Nil means [slog.Default].
	Logger *slog.Logger

	_ struct{}
}

// A Route is a request that an unmodified mint protects with a BAT, that always succeeds, and that does no
// harm however often it is made. Asking POST /v1/checkstate about one made-up proof, as in the example,
// is such a request where the mint protects that route. One that the mint caches (NUT-19) will not do.
//
// The gate presents each BAT on the route twice, and admits the caller only if the mint accepts it and then
// refuses it. That shows the burn, so a mint that stops protecting the route lets nobody in. Allow for two
// requests for each caller in the mint's rate limits.
type Route struct {
	// Method is the HTTP method. Empty means POST.
	Method string
	// Path starts with a slash and is relative to the mint's URL.
	Path string
	// Body is sent as JSON, unless it is empty.
	Body string
	// SelfCheckInterval is how long a passed [Gate.SelfCheck] counts. Zero means a minute.
	SelfCheckInterval time.Duration

	_ struct{}
}

// A Gate admits requests for BATs of one mint. It is safe for concurrent use and needs no closing.
type Gate struct {
	burner  burner
	origins []string
	logger  *slog.Logger
}

// A burner is one way of asking the mint about BATs.
type burner interface {
	spend(context.Context, token) error
	check(context.Context, token) error
	selfCheck(context.Context) error
}

// New returns a gate, or an error if config is invalid. It does not contact the mint, so a service can start
// while the mint is down; call [Gate.SelfCheck] to find a wrong setting at start-up.
func New(config Config) (*Gate, error) {
	config.Logger = cmp.Or(config.Logger, slog.Default())
	mint, err := newMintClient(config)
	if err != nil {
		return nil, err
	}
	for _, origin := range config.Origins {
		if !isOrigin(origin) {
			return nil, fmt.Errorf("batgate: %q is not an origin as browsers send it, such as https://app.example", origin)
		}
	}
	gate := &Gate{
		burner:  spendRoute{mint},
		origins: slices.Clone(config.Origins),
		logger:  config.Logger,
	}
	if config.Route != nil {
		if gate.burner, err = newNamedRoute(mint, *config.Route); err != nil {
			return nil, err
		}
	}
	return gate, nil
}

// Spend burns a BAT, given as it is in the Blind-auth header. Of all the calls for one BAT, on any number of
// gates, at most one returns nil.
func (g *Gate) Spend(ctx context.Context, bat string) error {
	parsed, err := parseToken(bat)
	if err != nil {
		return err
	}
	return g.burner.spend(ctx, parsed)
}

// Check returns nil if a BAT is unspent, and leaves it so. Someone else may spend it the next moment, so
// grant nothing of value on a check alone.
//
// An unmodified mint cannot answer this: with a [Route], the error wraps [errors.ErrUnsupported] as well as
// [ErrUnavailable].
func (g *Gate) Check(ctx context.Context, bat string) error {
	parsed, err := parseToken(bat)
	if err != nil {
		return err
	}
	return g.burner.check(ctx, parsed)
}

// SelfCheck confirms that the mint refuses a well-formed BAT that it never signed and, with a [Route], that
// it refuses a request without a BAT and does not cache the route. It costs no BAT.
//
// With a Route, the gate also runs the check itself before it uses a BAT, unless one has passed within
// SelfCheckInterval, and admits nobody while it fails.
func (g *Gate) SelfCheck(ctx context.Context) error {
	return g.burner.selfCheck(ctx)
}

func unavailable(format string, args ...any) error {
	return fmt.Errorf("%w: %w", ErrUnavailable, fmt.Errorf(format, args...))
}
