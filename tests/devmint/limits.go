package devmint

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// A list is one array in a request's body.
type list struct {
	field  string
	length int
}

// checkLengths refuses a request with a list longer than maxItems, in the profile's words.
func (r *request) checkLengths(lists ...list) error {
	limit := r.settings.maxItems
	lists = slices.DeleteFunc(lists, func(l list) bool { return limit == 0 || l.length <= limit })
	if len(lists) == 0 {
		return nil
	}
	return r.settings.quirks.tooLong(r, lists)
}

func tooLongByCode(r *request, lists []list) *refusal {
	code, kind := 11014, "inputs"
	if lists[0].field == "outputs" {
		code, kind = 11015, "outputs"
	}
	return &refusal{400, code, fmt.Sprintf("Maximum %s exceeded: %d provided, max %d", kind, lists[0].length, r.settings.maxItems)}
}

// tooLongByPydantic2 echoes each list, secrets and all.
func tooLongByPydantic2(r *request, lists []list) *refusal {
	sent, _ := decodeExactly(r.body).(object)
	limit := r.settings.maxItems
	return unprocessable(lists, func(l list) object {
		return object{
			"type": "too_long", "input": sent[l.field],
			"msg": fmt.Sprintf("List should have at most %d items after validation, not %d", limit, l.length),
			"ctx": object{"field_type": "List", "max_length": limit, "actual_length": l.length},
		}
	})
}

func tooLongByPydantic1(r *request, lists []list) *refusal {
	limit := r.settings.maxItems
	return unprocessable(lists, func(list) object {
		return object{
			"type": "value_error.list.max_items", "ctx": object{"limit_value": limit},
			"msg": fmt.Sprintf("ensure this value has at most %d items", limit),
		}
	})
}

func unprocessable(lists []list, describe func(list) object) *refusal {
	problems := make([]object, len(lists))
	for i, l := range lists {
		problems[i] = describe(l)
		problems[i]["loc"] = []string{"body", l.field}
	}
	return &refusal{422, wholeJSON, string(mustJSON(object{"detail": problems}))}
}

// A window counts the requests to one path. As in Nutshell, each of them, refused or not, keeps it open for
// another minute, so only a minute's silence resets the count.
type window struct {
	count  int
	closes time.Time
}

func (m *Mint) checkRate(r *request) error {
	s := r.settings
	if s.RequestLimit == 0 && s.TransactionLimit == 0 {
		return nil
	}
	m.lock()
	defer m.mu.Unlock()
	now, count := m.now(), 1
	if open := m.windows[r.path]; now.Before(open.closes) {
		count += open.count
	}
	m.windows[r.path] = window{count, now.Add(time.Minute)}
	isTransaction := r.path == "/v1/swap" || strings.HasPrefix(r.path, "/v1/mint/") || strings.HasPrefix(r.path, "/v1/melt/")
	switch {
	case s.RequestLimit > 0 && count > s.RequestLimit:
		return errRequestRate
	case s.TransactionLimit > 0 && count > s.TransactionLimit && isTransaction:
		return errTransactionRate
	}
	return nil
}
