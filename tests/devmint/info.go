package devmint

var cachedEndpoints = []endpoint{{"POST", "/v1/mint/bolt11"}, {"POST", "/v1/swap"}, {"POST", "/v1/melt/bolt11"}}

func (m *Mint) info(r *request) (any, error) {
	s := r.settings
	supported := object{"supported": true}
	nuts := object{
		"4": paymentMethods(s.Units, s.MinMint, s.MaxMint, s.MintDisabled, object{"description": true}),
		"5": paymentMethods(s.Units, s.MinMelt, s.MaxMelt, s.MeltDisabled, object{"amountless": false}),
		"7": supported, "8": supported, "9": supported,
	}
	if s.DLEQ {
		nuts["12"] = supported
	}
	if s.Locks {
		nuts["10"], nuts["11"], nuts["14"] = supported, supported, supported
	}
	if s.nut19 {
		cache := object{"ttl": nil, "cached_endpoints": cachedEndpoints}
		if s.quirks.cacheTTL != 0 {
			cache["ttl"] = s.quirks.cacheTTL
		}
		nuts["19"] = cache
	}
	if s.nut20 != "none" {
		nuts["20"] = supported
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
		"name": "Nutveil dev mint", "description": "Pretend Lightning: this ecash is worth nothing.",
		"pubkey": pointHex(deriveKey(s.KeySeed).public), "version": s.quirks.version,
		"contact": []object{}, "time": m.now().Unix(), "nuts": nuts,
	}
	if s.publishMaxItems && s.maxItems > 0 {
		info["max_array_length"] = s.maxItems
	}
	return info, nil
}

func paymentMethods(units []string, least, most amount, disabled bool, options object) object {
	methods := []object{}
	for _, unit := range units {
		method := object{"method": "bolt11", "unit": unit, "options": options}
		if least != 0 {
			method["min_amount"] = least
		}
		if most != 0 {
			method["max_amount"] = most
		}
		methods = append(methods, method)
	}
	return object{"methods": methods, "disabled": disabled}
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
