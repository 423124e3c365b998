package devmint

import (
	"crypto/sha256"
	"slices"
	"time"
)

// cachedReply is a success that NUT-19 replays.
type cachedReply struct {
	result any
	madeAt time.Time
}

// cacheKey is empty for a request that NUT-19 does not cover.
func (r *request) cacheKey() string {
	if !r.settings.nut19 || !slices.Contains(cachedEndpoints, endpoint{r.Method, r.path}) {
		return ""
	}
	digest := sha256.Sum256(r.body)
	return r.path + string(digest[:])
}

func (m *Mint) cached(key string) (result any, hit bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	ttl := time.Duration(m.settings.quirks.cacheTTL) * time.Second
	for ttl != 0 && len(m.cacheOrder) > 0 && m.now().Sub(m.cache[m.cacheOrder[0]].madeAt) >= ttl {
		delete(m.cache, m.cacheOrder[0])
		m.cacheOrder = m.cacheOrder[1:]
	}
	entry, hit := m.cache[key]
	return entry.result, hit
}

func (m *Mint) remember(key string, result any) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.cache[key] = cachedReply{result, m.now()}
	m.cacheOrder = append(m.cacheOrder, key)
}
