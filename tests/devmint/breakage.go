package devmint

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// inject answers a request that a fault has struck.
func (m *Mint) inject(w http.ResponseWriter, r *request, f *fault) {
	if !valueOr(f.CORS, true) {
		w.Header().Del("Access-Control-Allow-Origin")
	}
	for name, value := range f.Headers {
		w.Header().Set(name, value)
	}
	switch {
	case tamperings[f.Kind] != nil:
		m.send(w, r, m.tamper(r, f, m.process(r)))
	case f.Kind == "delay":
		answer, _ := m.processAround(r, f, func() bool {
			select {
			case <-time.After(time.Duration(f.Ms) * time.Millisecond):
			case <-f.released:
			}
			return true
		})
		m.send(w, r, answer)
	case f.Kind == "hold":
		answer, deliver := m.processAround(r, f, func() bool {
			f.markHeld()
			<-f.released
			return !f.discard
		})
		f.holding.Done()
		if !deliver {
			dropConnection(w, r, f)
		}
		m.send(w, r, answer)
	default:
		if f.When == "after" {
			m.process(r)
		}
		m.send(w, r, breakages[f.Kind](w, r, f))
	}
}

// processAround pauses before or after processing. The request goes on even if its sender has left, as
// one that is late on the network would; only a pause that returns false ends it.
func (m *Mint) processAround(r *request, f *fault, pause func() bool) (answer reply, deliver bool) {
	if f.When == "after" {
		answer = m.process(r)
		return answer, pause()
	}
	if !pause() {
		return reply{}, false
	}
	return m.process(r), true
}

// breakages replace the mint's reply. Those that break the connection do not return.
var breakages = map[string]func(http.ResponseWriter, *request, *fault) reply{
	"reply": func(_ http.ResponseWriter, _ *request, f *fault) reply {
		status := cmp.Or(f.Status, http.StatusInternalServerError)
		var text string
		if len(f.Body) == 0 || json.Unmarshal(f.Body, &text) == nil {
			return reply{status, "text/plain", []byte(text)}
		}
		return reply{status, "application/json", f.Body}
	},
	"html": func(_ http.ResponseWriter, _ *request, f *fault) reply {
		return reply{cmp.Or(f.Status, http.StatusOK), "text/html", []byte("<!doctype html><title>Down</title><h1>Back soon</h1>")}
	},
	"nested": func(_ http.ResponseWriter, _ *request, f *fault) reply {
		depth := cmp.Or(max(f.Depth, 0), 100_000)
		body := strings.Repeat(`{"a":`, depth) + "0" + strings.Repeat("}", depth)
		return reply{cmp.Or(f.Status, http.StatusOK), "application/json", []byte(body)}
	},
	"cut-off": func(_ http.ResponseWriter, _ *request, f *fault) reply {
		return reply{cmp.Or(f.Status, http.StatusOK), "application/json", []byte(openingOfReply)}
	},
	"drop": dropConnection,
	"reset": func(http.ResponseWriter, *request, *fault) reply {
		panic(http.ErrAbortHandler)
	},
	"hang": func(w http.ResponseWriter, r *request, f *fault) reply {
		f.markHeld()
		select {
		case <-r.Context().Done():
		case <-f.released:
		}
		return dropConnection(w, r, f)
	},
	"endless": streamEndlessly,
}

const openingOfReply = `{"signatures":[{"C_":"02`

// dropConnection starts a reply and then cuts it. Chrome would silently send the request again if a
// reused connection closed without a byte.
func dropConnection(w http.ResponseWriter, _ *request, _ *fault) reply {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", strconv.Itoa(2*len(openingOfReply)))
	w.Write([]byte(openingOfReply))
	http.NewResponseController(w).Flush()
	panic(http.ErrAbortHandler)
}

// streamEndlessly sends as fast as it is read or, with ms, drips one byte at a time.
func streamEndlessly(w http.ResponseWriter, r *request, f *fault) reply {
	chunk := bytes.Repeat([]byte("0"), 64<<10)
	if f.Ms > 0 {
		chunk = chunk[:1]
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(cmp.Or(f.Status, http.StatusOK))
	w.Write([]byte(openingOfReply))
	for http.NewResponseController(w).Flush() == nil {
		select {
		case <-r.Context().Done():
			panic(http.ErrAbortHandler)
		case <-f.released:
			panic(http.ErrAbortHandler)
		case <-time.After(time.Duration(f.Ms) * time.Millisecond):
			w.Write(chunk)
		}
	}
	panic(http.ErrAbortHandler)
}
