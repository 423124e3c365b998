package devmint

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
)

type endpoint struct {
	Method string `json:"method"`
	Path   string `json:"path"`
}

// UnmarshalJSON also takes the short form "POST /v1/swap".
func (e *endpoint) UnmarshalJSON(text []byte) error {
	var short string
	if json.Unmarshal(text, &short) == nil {
		e.Method, e.Path, _ = strings.Cut(short, " ")
		return nil
	}
	type fields endpoint
	return decodeStrictly(text, (*fields)(e))
}

var defaultClearRoutes = []endpoint{{"POST", "/v1/auth/blind/mint"}}

func (s *settings) defaultBlindRoutes() []endpoint {
	list := []endpoint{{"POST", "/v1/swap"}}
	for _, method := range s.Methods {
		for _, path := range []string{"/v1/mint/quote/", "/v1/mint/", "/v1/melt/quote/", "/v1/melt/"} {
			list = append(list, endpoint{"POST", path + method})
		}
		// cdk has no entry for a batch: that of the mint route covers it.
		if s.Batch > 0 && s.quirks.paths != literalPaths {
			list = append(list, endpoint{"POST", "/v1/mint/" + method + "/batch"})
		}
	}
	return list
}

// pathStyle is how a mint writes its protected endpoints and matches requests against them.
type pathStyle int

const (
	wildcardPaths       pathStyle = iota // exact, or a trailing *
	literalPaths                         // an entry also covers what lies below it, such as /{id}
	anchoredRegexpPaths                  // matched from the start of the path, so a plain entry is a prefix
	looseRegexpPaths                     // matched anywhere in the path, whatever the method
)

type routeList struct {
	advertised []endpoint
	matchers   []func(method, path string) bool
}

func newRouteList(style pathStyle, chosen, defaults []endpoint) routeList {
	if chosen == nil {
		chosen = defaults
	}
	list := routeList{advertised: []endpoint{}}
	for _, entry := range chosen {
		entry.Path = style.write(entry.Path)
		covers := style.compile(entry.Path)
		list.advertised = append(list.advertised, entry)
		list.matchers = append(list.matchers, func(method, path string) bool {
			return (style == looseRegexpPaths || strings.EqualFold(method, entry.Method)) && covers(path)
		})
	}
	return list
}

func (l routeList) protects(r *request) bool {
	return slices.ContainsFunc(l.matchers, func(matches func(string, string) bool) bool {
		return matches(r.Method, r.path)
	})
}

var endsInMethod = regexp.MustCompile("/(" + strings.Join(allMethods, "|") + ")/$")

// write turns an exact or trailing-* path into the entry that such a mint's operator would write.
func (style pathStyle) write(path string) string {
	prefix, wildcard := strings.CutSuffix(path, "*")
	switch {
	case strings.HasPrefix(path, "^") || strings.Contains(path, ".*"):
		return path
	case style == anchoredRegexpPaths && wildcard:
		return "^" + prefix + ".*"
	case style == looseRegexpPaths && wildcard:
		return prefix + ".*"
	case style == literalPaths && wildcard && endsInMethod.MatchString(prefix):
		return strings.TrimSuffix(prefix, "/")
	}
	return path
}

func (style pathStyle) compile(entry string) func(path string) bool {
	if style == looseRegexpPaths || style == anchoredRegexpPaths || strings.HasPrefix(entry, "^") || strings.Contains(entry, ".*") {
		if style != looseRegexpPaths {
			entry = "^(?:" + entry + ")"
		}
		pattern, err := regexp.Compile(entry)
		return func(path string) bool { return err == nil && pattern.MatchString(path) }
	}
	if prefix, wildcard := strings.CutSuffix(entry, "*"); wildcard {
		return func(path string) bool { return strings.HasPrefix(path, prefix) }
	}
	return func(path string) bool {
		return path == entry || style == literalPaths && strings.HasPrefix(path, entry+"/")
	}
}
