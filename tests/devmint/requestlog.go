package devmint

import (
	"strings"
	"sync"
	"time"
)

type logEntry struct {
	Method    string            `json:"method"`
	Path      string            `json:"path"`
	Query     string            `json:"query"`
	Time      int64             `json:"time"`    // of arrival, in Unix milliseconds
	Headers   map[string]string `json:"headers"` // by lower-case name
	Body      string            `json:"body"`
	Status    int               `json:"status"` // 0 unless a whole reply was sent
	Code      *int              `json:"code,omitempty"`
	Processed bool              `json:"processed"`
	Fault     string            `json:"fault,omitempty"`
}

type requestLog struct {
	mu      sync.Mutex
	entries []*logEntry
}

// add returns nil if requests are not logged.
func (l *requestLog) add(r *request, now time.Time) *logEntry {
	if !r.settings.Log {
		return nil
	}
	entry := &logEntry{
		Method: r.Method, Path: r.path, Query: r.URL.RawQuery, Time: now.UnixMilli(),
		Headers: map[string]string{}, Body: string(r.body),
	}
	for name, values := range r.Header {
		entry.Headers[strings.ToLower(name)] = strings.Join(values, ", ")
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = append(l.entries, entry)
	return entry
}

func (l *requestLog) update(entry *logEntry, change func(*logEntry)) {
	if entry == nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	change(entry)
}

func (l *requestLog) snapshot() []logEntry {
	l.mu.Lock()
	defer l.mu.Unlock()
	entries := make([]logEntry, len(l.entries))
	for i, entry := range l.entries {
		entries[i] = *entry
	}
	return entries
}

func (l *requestLog) clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = nil
}
