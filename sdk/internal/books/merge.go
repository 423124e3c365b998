package books

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// Parse reads a record of a backup.
func Parse[T any](raw json.RawMessage) (*T, bool) {
	record := new(T)
	return record, json.Unmarshal(raw, record) == nil
}

// trayStates are those of a payment that came over Nostr. It is stored under one of them.
var trayStates = []string{"nostr/waiting/", "nostr/refused/", "nostr/done/"}

// rivals are the keys under which this database may know better what a backup has under key.
func rivals(key string) []string {
	for _, state := range trayStates {
		if id, is := strings.CutPrefix(key, state); is {
			return []string{trayStates[0] + id, trayStates[1] + id, trayStates[2] + id}
		}
	}
	if kind, _, _ := strings.Cut(key, "/"); slices.Contains([]string{"counter", "opened", "request", "payment"}, kind) {
		return []string{key}
	}
	return nil
}

// MergeShared takes in a backup's records that span all mints, and reports whether they could be read.
// homes leads from the start of a mint's keys there to the one here.
func (b *Books) MergeShared(records Records, homes map[string]string) bool {
	keys, all := slices.Sorted(maps.Keys(records)), []string{}
	for _, key := range keys {
		all = append(all, rivals(key)...)
	}
	b.Require(all...)
	for _, key := range keys {
		raw, isRead := records[key], true
		switch kind, name, _ := strings.Cut(key, "/"); {
		case kind == "counter":
			var theirs *Counter
			if theirs, isRead = Parse[Counter](raw); isRead {
				b.ChangeCounter(name).merge(theirs)
			}
		case kind == "request":
			var theirs *Requested
			if theirs, isRead = Parse[Requested](raw); isRead {
				theirs.PaidBy = rehomed(theirs.PaidBy, homes)
				if own := load[Requested](b, key); own == nil || b.outranks(theirs.PaidBy, own.PaidBy) {
					b.put(key, theirs)
				}
			}
		case kind == "payment":
			var theirs *string
			if theirs, isRead = Parse[string](raw); isRead {
				*theirs = rehomed(*theirs, homes)
				if own := load[string](b, key); own == nil || b.outranks(*theirs, *own) {
					b.put(key, theirs)
				}
			}
		case rivals(key) != nil && !slices.ContainsFunc(rivals(key), b.exists):
			b.put(key, &raw)
		}
		if !isRead {
			return false
		}
	}
	return true
}

func rehomed(entryKey string, homes map[string]string) string {
	for there, here := range homes {
		if rest, is := strings.CutPrefix(entryKey, there); is {
			return here + rest
		}
	}
	return entryKey
}

// outranks reports whether the entry at one key counts as a request's payment rather than the one at another.
// An entry may be missing until its mint is imported, and then the later id counts.
func (b *Books) outranks(theirs, own string) bool {
	idOf := func(key string) string { return key[strings.LastIndex(key, "/")+1:] }
	return theirs != own && !stands(b.EntryAt(own)) && (stands(b.EntryAt(theirs)) || idOf(theirs) > idOf(own))
}

func stands(e *Entry) bool { return e != nil && (e.Status == Pending || e.Status == Done) }

func (b *Books) exists(key string) bool { return load[json.RawMessage](b, key) != nil }

// merge never lowers a counter, and takes as spare only what this database has never handed out.
func (c *Counter) merge(other *Counter) {
	for _, span := range other.Spare {
		c.Release(Span{max(span.From, c.Next), min(span.To, other.Next)})
	}
	c.Next = max(c.Next, other.Next)
	c.RaiseSigned(other.Signed)
}

// RequireEntries asks in one round for entries that may not exist.
func (b *Books) RequireEntries(ids []string) {
	keys := make([]string, len(ids))
	for i, id := range ids {
		keys[i] = b.EntryKey(id)
	}
	b.Require(keys...)
}

// MergeLinks takes a backup's links, from the hash of a name to an id. One that is here already stays,
// unless its entry has come to nothing and the backup's has not.
func (b *Books) MergeLinks(links map[string]string) {
	var keys []string
	for hash := range links {
		keys = append(keys, b.place.Wallet+"link/"+hash)
	}
	slices.Sort(keys)
	b.Require(keys...)
	ids := slices.Sorted(maps.Values(links))
	for _, key := range keys {
		if id := load[string](b, key); id != nil {
			ids = append(ids, *id)
		}
	}
	b.RequireEntries(ids)
	for hash, id := range links {
		key, theirs := b.place.Wallet+"link/"+hash, b.Entry(id)
		own := load[string](b, key)
		if theirs != nil && (own == nil || stands(theirs) && !stands(b.Entry(*own))) {
			b.put(key, &id)
		}
	}
}
