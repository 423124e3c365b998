package devmint

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
)

const maxRequestBytes = 64 << 20

type object = map[string]any

type request struct {
	*http.Request
	settings   *settings
	body       []byte
	path       string // below the base path
	id         string // the quote or keyset named in the path
	via        string // the payment method named in the path
	user       string // the subject of the CAT
	entry      *logEntry
	refused    *refusal // opens the reply, whatever follows
	unreadable bool     // the reply lacks its CORS header
}

// refuseTwice reports whether the mint answers this refused credential with two JSON values, and notes the first.
func (r *request) refuseTwice(err error) bool {
	reason, _ := errors.AsType[*refusal](err)
	if !r.settings.refuseTwice || reason == errCATMissing {
		return false
	}
	r.refused = cmp.Or(r.refused, reason)
	return true
}

func (r *request) decode(into any) error {
	if json.Unmarshal(r.body, into) != nil {
		return errMalformed
	}
	return nil
}

type reply struct {
	status      int
	contentType string
	body        []byte
}

func mustJSON(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return text
}

func jsonReply(status int, value any) reply {
	return reply{status, "application/json", mustJSON(value)}
}

func (r refusal) reply(quirks *profile) reply {
	switch r.code {
	case wholeJSON:
		return reply{r.status, "application/json", []byte(r.detail)}
	case plainText:
		return reply{r.status, "text/plain", []byte(r.detail)}
	case noCode:
		return jsonReply(r.status, object{"detail": r.detail})
	}
	if quirks.errorField {
		return jsonReply(r.status, object{"error": r.detail, "code": r.code})
	}
	return jsonReply(r.status, object{"detail": r.detail, "code": r.code})
}

func (r reply) write(w http.ResponseWriter) {
	if w.Header().Get("Content-Type") == "" {
		w.Header().Set("Content-Type", r.contentType)
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(r.body)))
	w.WriteHeader(r.status)
	w.Write(r.body)
}

func (m *Mint) ServeHTTP(w http.ResponseWriter, raw *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, raw.Body, maxRequestBytes))
	if err != nil {
		http.Error(w, "the request body could not be read", http.StatusBadRequest)
		return
	}
	s := m.currentSettings()
	path, underBase := strings.CutPrefix(raw.URL.Path, s.BasePath)
	r := &request{Request: raw, settings: s, body: body, path: path}
	if call, isControl := strings.CutPrefix(path, "/_dev/"); isControl {
		m.serveControl(w, r, call)
		return
	}

	allowCrossOrigin(w.Header(), s.CORS)
	if s.quirks.exposesDate && s.CORS != "off" {
		w.Header().Set("Access-Control-Expose-Headers", "Retry-After, Date")
	}
	w.Header().Set("Cache-Control", "no-store")
	if raw.Method == http.MethodOptions {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	r.entry = m.log.add(r, m.now())
	if !underBase {
		m.send(w, r, errNotFound.reply(s.quirks))
	} else if f := m.faults.pick(r); f != nil {
		m.log.update(r.entry, func(e *logEntry) { e.Fault = f.Kind })
		m.inject(w, r, f)
	} else {
		m.send(w, r, m.process(r))
	}
}

func allowCrossOrigin(header http.Header, mode string) {
	if mode == "off" {
		return
	}
	// A fixed list makes a browser refuse any request with a header that a wallet should not send.
	allowed := "Content-Type, Clear-auth, Blind-auth, Authorization"
	if mode == "no-auth-headers" {
		allowed = "Content-Type"
	}
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Access-Control-Allow-Methods", "GET, POST")
	header.Set("Access-Control-Allow-Headers", allowed)
	header.Set("Access-Control-Expose-Headers", "Retry-After")
	// No cached preflight may outlive a change of mode.
	header.Set("Access-Control-Max-Age", "0")
}

func (m *Mint) send(w http.ResponseWriter, r *request, answer reply) {
	m.log.update(r.entry, func(e *logEntry) { e.Status = answer.status })
	if answer.status == http.StatusSwitchingProtocols {
		m.serveSocket(w, r)
		return
	}
	if w.Header().Get("Date") == "" { // a fault may have set it
		w.Header().Set("Date", m.now().UTC().Format(http.TimeFormat))
	}
	if r.unreadable {
		w.Header().Del("Access-Control-Allow-Origin")
	}
	answer.write(w)
}

// process is the mint working as it should: credentials, then the cache, then the route.
func (m *Mint) process(r *request) reply {
	defer m.log.update(r.entry, func(e *logEntry) { e.Processed = true })
	result, err := m.authorizeAndRun(r)
	m.publish()
	answer := m.render(r, result, err)
	if r.refused == nil {
		return answer
	}
	opening := m.render(r, nil, r.refused)
	opening.body = append(opening.body, answer.body...)
	return opening
}

func (m *Mint) render(r *request, result any, err error) reply {
	if reason, refused := errors.AsType[*refusal](err); refused {
		spelt := r.settings.quirks.spell(reason)
		if spelt.code >= 0 {
			m.log.update(r.entry, func(e *logEntry) { e.Code = &spelt.code })
		}
		return spelt.reply(r.settings.quirks)
	}
	if err != nil {
		return jsonReply(http.StatusInternalServerError, object{"detail": err.Error()})
	}
	if _, upgrades := result.(switchProtocols); upgrades {
		return reply{status: http.StatusSwitchingProtocols}
	}
	return jsonReply(http.StatusOK, result)
}

func (m *Mint) authorizeAndRun(r *request) (any, error) {
	cacheKey := r.cacheKey()
	if result, hit := m.cached(cacheKey); hit && r.settings.quirks.swapCacheFirst && r.path == "/v1/swap" {
		return result, nil
	}
	if err := m.checkCAT(r); err != nil && !r.refuseTwice(err) {
		return nil, err
	}
	if err := m.keyLogin.checkBearer(r, m.now()); err != nil {
		return nil, err
	}
	return m.withBAT(r, func() (any, error) {
		if err := m.checkRate(r); err != nil {
			r.unreadable = err == errRequestRate
			return nil, err
		}
		if result, hit := m.cached(cacheKey); hit {
			return result, nil
		}
		result, err := m.dispatch(r)
		if err == nil && cacheKey != "" {
			m.remember(cacheKey, result)
		}
		return result, err
	})
}
