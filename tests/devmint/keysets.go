package devmint

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
)

const authUnit = "auth"

var keysetVersions = []string{"", "00", "01", "base64"}

// A keyset's keys never change, so they are read without the lock. The fields from active on need it.
type keyset struct {
	id          string
	unit        string
	feePPK      uint64
	finalExpiry *int64
	keys        map[uint64]keyPair
	published   json.RawMessage // the public keys
	active      bool
	revoked     bool // its BATs are no longer accepted

	outstanding big.Int
	pending     big.Int // part of outstanding
}

type keysetSpec struct {
	Unit        string  `json:"unit"`
	FeePPK      *uint64 `json:"feePpk"`
	Version     string  `json:"version"`
	ID          string  `json:"id"`
	FinalExpiry *int64  `json:"finalExpiry"`
}

// addKeyset makes a new active keyset and retires the unit's old one. The caller holds the lock.
func (m *Mint) addKeyset(spec keysetSpec) *keyset {
	s := m.settings
	set := &keyset{
		unit: spec.Unit, feePPK: valueOr(spec.FeePPK, s.FeePPK), finalExpiry: spec.FinalExpiry,
		keys: map[uint64]keyPair{}, active: true,
	}
	orders := s.MaxOrder
	if set.unit == authUnit {
		orders, set.feePPK = 1, 0
		if s.quirks.hidesAuthFee {
			set.feePPK = cmp.Or(s.FeePPK, 100)
		}
	}
	published := map[uint64]string{}
	for order := range orders {
		label := fmt.Sprintf("%s/%s/%d/%d", s.KeySeed, set.unit, m.keysetsMade[set.unit], order)
		if s.simulated {
			set.keys[1<<order] = deriveQuickKey(label, order)
		} else {
			set.keys[1<<order] = deriveKey(label)
		}
		published[1<<order] = pointHex(set.keys[1<<order].public)
	}
	set.published = mustJSON(published)
	m.keysetsMade[set.unit]++
	set.id = cmp.Or(spec.ID, set.deriveID(cmp.Or(spec.Version, s.keysetVersion)))

	if old := m.activeKeyset(set.unit); old != nil {
		old.active = false
	}
	m.keysets = slices.DeleteFunc(m.keysets, func(old *keyset) bool { return old.id == set.id })
	m.keysets, m.activeKeysets[set.unit] = append(m.keysets, set), set
	served := purpose(set.unit == authUnit)
	index := map[string]*keyset{}
	maps.Copy(index, m.keysetIndex[served])
	index[set.id], m.keysetIndex[served] = set, index
	return set
}

func (k *keyset) deriveID(version string) string {
	var raw []byte
	var pairs []string
	for _, value := range slices.Sorted(maps.Keys(k.keys)) {
		raw = append(raw, k.keys[value].public.SerializeCompressed()...)
		pairs = append(pairs, fmt.Sprintf("%d:%s", value, pointHex(k.keys[value].public)))
	}
	switch {
	case version == "01":
		preimage := strings.Join(pairs, ",") + "|unit:" + strings.ToLower(k.unit)
		if k.feePPK != 0 {
			preimage += fmt.Sprintf("|input_fee_ppk:%d", k.feePPK)
		}
		if k.finalExpiry != nil {
			preimage += fmt.Sprintf("|final_expiry:%d", *k.finalExpiry)
		}
		return fmt.Sprintf("01%x", sha256.Sum256([]byte(preimage)))
	case version == "base64" && k.unit != authUnit: // base64 ids were gone before BATs existed
		digest := sha256.Sum256(hex.AppendEncode(nil, raw))
		return base64.StdEncoding.EncodeToString(digest[:])[:12]
	}
	digest := sha256.Sum256(raw)
	return fmt.Sprintf("00%x", digest[:7])
}

// expired is false for nil, and where final_expiry is only published. As in cdk, its own second is still good.
func (m *Mint) expired(s *settings, k *keyset) bool {
	return s.quirks.enforcesExpiry && k != nil && valueOr(k.finalExpiry, 0) != 0 && m.now().Unix() > *k.finalExpiry
}

// activeKeyset returns nil for an unknown unit. The caller holds the lock.
func (m *Mint) activeKeyset(unit string) *keyset { return m.activeKeysets[unit] }

// purpose keeps BATs and ecash apart: neither kind of route knows the other's keysets.
type purpose bool

const (
	forEcash purpose = false
	forAuth  purpose = true
)

func (k *keyset) serves(p purpose) bool { return purpose(k.unit == authUnit) == p }

// keysetsByID may be read without the lock, since addKeyset replaces the map instead of changing it.
func (m *Mint) keysetsByID(p purpose) map[string]*keyset {
	m.lock()
	defer m.mu.Unlock()
	return m.keysetIndex[p]
}

func (k *keyset) describe(withKeys bool) object {
	entry := object{"id": k.id, "unit": k.unit, "active": k.active, "input_fee_ppk": k.feePPK}
	if k.unit == authUnit && k.feePPK != 0 {
		entry["input_fee_ppk"] = nil
	}
	if k.finalExpiry != nil {
		entry["final_expiry"] = k.finalExpiry
	}
	if withKeys {
		entry["keys"] = k.published
	}
	return entry
}

func (m *Mint) describeKeysets(p purpose, withKeys bool, wanted func(*keyset) bool) []object {
	m.lock()
	defer m.mu.Unlock()
	var list []object
	for _, set := range m.keysets {
		if set.serves(p) && wanted(set) {
			list = append(list, set.describe(withKeys))
		}
	}
	return list
}

func getKeysets(p purpose) handler {
	return func(m *Mint, r *request) (any, error) {
		list := m.describeKeysets(p, false, func(*keyset) bool { return true })
		if p == forEcash && r.settings.ListBLSKeyset {
			list = append([]object{blsKeyset(r.settings, false)}, list...)
		}
		return object{"keysets": list}, nil
	}
}

// getKeys serves the active keysets, or the one named in the path.
func getKeys(p purpose) handler {
	urlSafe := strings.NewReplacer("+", "-", "/", "_")
	return func(m *Mint, r *request) (any, error) {
		list := m.describeKeysets(p, true, func(set *keyset) bool {
			return r.id == "" && set.active || len(set.id) == len(r.id) && urlSafe.Replace(set.id) == urlSafe.Replace(r.id)
		})
		if p == forEcash && r.settings.ListBLSKeyset && (r.id == "" || r.id == blsKeysetID) {
			list = append([]object{blsKeyset(r.settings, true)}, list...)
		}
		if list == nil {
			return nil, errUnknownKeyset
		}
		return object{"keysets": list}, nil
	}
}

var blsKeysetID = "02" + strings.Repeat("b1", 32)

// blsKeyset is listed first and as active, so that a wallet which does not skip it picks it. It never signs.
func blsKeyset(s *settings, withKeys bool) object {
	entry := object{"id": blsKeysetID, "unit": "sat", "active": true, "input_fee_ppk": 0}
	if len(s.Units) > 0 {
		entry["unit"] = s.Units[0]
	}
	if withKeys {
		entry["keys"] = object{"1": strings.Repeat("a5", 96)}
	}
	return entry
}
