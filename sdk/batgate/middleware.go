package batgate

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

const batHeader = "Blind-auth"

// Protect returns a handler that spends the request's BAT and then calls next, without the Blind-auth
// header. Otherwise it answers as a mint would, in JSON:
//
//	401 {"detail": …, "code": 31001}  there is no BAT
//	401 {"detail": …, "code": 31002}  the BAT is refused
//	503 {"detail": …}                 see ErrUnavailable
//
// It answers CORS preflights itself, at no charge, so route OPTIONS requests to it too. It sets
// Cache-Control: no-store, which next may override, so that no cache hands out a reply for free.
func (g *Gate) Protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if g.answerCORS(w, r) {
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		// Repeated headers are joined, as a proxy might join them, and then fail to parse.
		bat := strings.Join(r.Header.Values(batHeader), ",")
		if bat == "" {
			deny(w, http.StatusUnauthorized, codeBATRequired, "This service needs a BAT in the Blind-auth header.")
			return
		}
		switch err := g.Spend(r.Context(), bat); {
		case err == nil:
			admitted := r.Clone(r.Context())
			admitted.Header.Del(batHeader)
			next.ServeHTTP(w, admitted)
		case errors.Is(err, ErrRefused):
			deny(w, http.StatusUnauthorized, codeBATRefused, "The BAT is spent, malformed or not from this service's mint.")
		default:
			if r.Context().Err() == nil {
				g.logger.ErrorContext(r.Context(), "batgate: turned a request away", "error", err)
			}
			deny(w, http.StatusServiceUnavailable, 0, "The BAT could not be confirmed with the mint. Try again later.")
		}
	})
}

func deny(w http.ResponseWriter, status, code int, detail string) {
	if status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", batHeader)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	w.Write(encodeJSON(struct {
		Detail string `json:"detail"`
		Code   int    `json:"code,omitempty"`
	}{detail, code}))
}

// answerCORS sets the CORS headers, and reports whether the request was a preflight and is now answered.
// A request from an unlisted origin is not refused here: the service's own pages send an Origin too, and a
// browser sends no BAT across origins unless the preflight allowed it.
func (g *Gate) answerCORS(w http.ResponseWriter, r *http.Request) (answered bool) {
	header, origin := w.Header(), r.Header.Get("Origin")
	header.Add("Vary", "Origin")
	listed := slices.Contains(g.origins, origin)
	if listed {
		header.Set("Access-Control-Allow-Origin", origin)
	}

	method := r.Header.Get("Access-Control-Request-Method")
	if r.Method != http.MethodOptions || method == "" {
		return false
	}
	if !listed {
		w.WriteHeader(http.StatusForbidden)
		return true
	}
	header.Add("Vary", "Access-Control-Request-Method, Access-Control-Request-Headers")
	header.Set("Access-Control-Allow-Methods", method)
	header.Set("Access-Control-Allow-Headers", strings.Join(r.Header.Values("Access-Control-Request-Headers"), ","))
	header.Set("Access-Control-Max-Age", "600")
	w.WriteHeader(http.StatusNoContent)
	return true
}

// isOrigin refuses the spellings that no browser sends, which would silently match nothing.
func isOrigin(text string) bool {
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" || strings.Contains(text, "*") {
		return false
	}
	defaultPort := parsed.Scheme == "https" && parsed.Port() == "443" || parsed.Scheme == "http" && parsed.Port() == "80"
	return !defaultPort && text == strings.ToLower(parsed.Scheme+"://"+parsed.Host)
}
