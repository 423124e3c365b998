package devmint

import (
	"crypto/sha256"
	"slices"
	"strings"
	"time"
)

// cachedReply is a success that NUT-19 replays.
type cachedReply struct {
	result any
	madeAt time.Time
}

func cachedRoutesOf(methods []string) []endpoint {
	var mints, melts []endpoint
	for _, method := range methods {
		mints, melts = append(mints, endpoint{"POST", "/v1/mint/" + method}), append(melts, endpoint{"POST", "/v1/melt/" + method})
	}
	return slices.Concat(mints, []endpoint{{"POST", "/v1/swap"}}, melts)
}

// cacheKey is empty for a request that NUT-19 does not cover.
func (r *request) cacheKey() string {
	// As at cdk, a batch is replayed without being listed.
	if !r.settings.nut19 || !slices.Contains(r.settings.cachedRoutes, endpoint{r.Method, strings.TrimSuffix(r.path, "/batch")}) {
		return ""
	}
	digest := sha256.Sum256(r.body)
	return r.path + string(digest[:])
}

func (m *Mint) cached(key string) (result any, hit bool) {
	m.lock()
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
	m.lock()
	defer m.mu.Unlock()
	m.cache[key] = cachedReply{result, m.now()}
	m.cacheOrder = append(m.cacheOrder, key)
}
