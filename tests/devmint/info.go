package devmint

import "cmp"

func (m *Mint) info(r *request) (any, error) {
	s := r.settings
	supported := object{"supported": true}
	nuts := object{
		"4": object{"methods": s.eachMethod(s.describeMinting), "disabled": s.MintDisabled},
		"5": object{"methods": s.eachMethod(s.describeMelting), "disabled": s.MeltDisabled},
		"7": supported, "8": supported, "9": supported,
	}
	if s.DLEQ {
		nuts["12"] = supported
	}
	if s.Locks {
		nuts["10"], nuts["11"], nuts["14"] = supported, supported, supported
	}
	if s.nut19 {
		cache := object{"ttl": nil, "cached_endpoints": s.cachedRoutes}
		if s.quirks.cacheTTL != 0 {
			cache["ttl"] = s.quirks.cacheTTL
		}
		nuts["19"] = cache
	}
	if s.nut20 != "none" {
		nuts["20"] = supported
	}
	if s.MPP && s.serves(bolt11) {
		nuts["15"] = object{"methods": s.multiPathMethods()}
	}
	if s.WebSocket {
		nuts["17"] = object{"supported": s.eachMethod(func(method string, entry object) { entry["commands"] = kindsOf(method) })}
	}
	if s.Batch > 0 {
		nuts["29"] = object{"max_batch_size": s.Batch, "methods": s.Methods}
	}
	if s.Provider != nil {
		nuts["21"] = object{
			"openid_discovery": s.Provider.DiscoveryURL, "client_id": s.Provider.ClientID,
			"protected_endpoints": s.clearRoutes.advertised,
		}
	}
	if s.blindAuth {
		nuts["22"] = object{"bat_max_mint": s.BATMaxMint, "protected_endpoints": s.blindRoutes.advertised}
	}
	advertiseKeyLogin(s, nuts)
	info := object{
		"name": cmp.Or(s.Name, "Nutveil dev mint"), "description": "Pretend Lightning: this ecash is worth nothing.",
		"pubkey": pointHex(deriveKey(s.KeySeed).public), "version": s.quirks.version,
		"contact": []object{}, "time": m.now().Unix(), "nuts": nuts,
	}
	if s.publishMaxItems && s.maxItems > 0 {
		info["max_array_length"] = s.maxItems
	}
	return info, nil
}

// eachMethod lists every pair of method and unit, as describe fills it in.
func (s *settings) eachMethod(describe func(method string, entry object)) []object {
	entries := []object{}
	for _, method := range s.Methods {
		for _, unit := range s.Units {
			entry := object{"method": method, "unit": unit}
			describe(method, entry)
			entries = append(entries, entry)
		}
	}
	return entries
}

func (s *settings) describeMinting(method string, entry object) {
	entry["options"] = object{"description": true}
	describeLimits(entry, s.MinMint, s.MaxMint)
	if method == onchain {
		entry["options"] = object{"confirmations": 1}
		describeLimits(entry, s.leastDeposit(), s.MaxMint)
	}
}

func (s *settings) describeMelting(method string, entry object) {
	describeLimits(entry, s.MinMelt, s.MaxMelt)
	if method == bolt11 {
		entry["options"] = object{"amountless": s.Amountless}
	}
}

func describeLimits(entry object, least, most amount) {
	if least != 0 {
		entry["min_amount"] = least
	}
	if most != 0 {
		entry["max_amount"] = most
	}
}

func (s *settings) multiPathMethods() (entries []object) {
	for _, unit := range s.Units {
		entries = append(entries, object{"method": bolt11, "unit": unit})
	}
	return entries
}

func advertiseKeyLogin(s *settings, nuts object) {
	methods := []object{}
	for _, name := range s.RestrictedMethods {
		method := object{"method": name, "restricted": true}
		if s.KeyLogin == linkingKey {
			method["registration"] = s.Registration
		}
		methods = append(methods, method)
	}
	switch s.KeyLogin {
	case linkingKey:
		nuts["16"] = object{"methods": methods, "disabled": false}
	case schnorrOAuth:
		// Number 15 now means multi-path payments, and a wallet has to tell the two kinds of entry apart.
		multiPath := object{"method": "bolt11", "unit": "sat"}
		nuts["15"] = object{"methods": append([]object{multiPath}, methods...), "disabled": false}
	}
}
