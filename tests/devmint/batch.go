package devmint

import "slices"

// findBatch needs the lock.
func (m *Mint) findBatch(r *request, ids []string) (quotes []*mintQuote, err error) {
	switch {
	case len(ids) == 0:
		return nil, errUnknownQuote
	case len(ids) > int(r.settings.Batch):
		return nil, errBatchSize
	case len(slices.Compact(slices.Sorted(slices.Values(ids)))) != len(ids):
		return nil, errQuoteTwice
	}
	for _, id := range ids {
		quote, err := m.findMintQuote(r.via, id)
		if err != nil {
			return nil, err
		}
		quotes = append(quotes, quote)
	}
	return quotes, nil
}

func (m *Mint) checkBatch(r *request) (any, error) {
	var body struct{ Quotes []string }
	if err := r.decode(&body); err != nil || body.Quotes == nil {
		return nil, errMalformed
	}
	m.lock()
	defer m.mu.Unlock()
	quotes, err := m.findBatch(r, body.Quotes)
	if err != nil {
		return nil, err
	}
	views := make([]object, len(quotes))
	for i, quote := range quotes {
		views[i] = quote.look(r.settings)
	}
	return views, nil
}

type batchRequest struct {
	Quotes     []string
	Amounts    []uint64 `json:"quote_amounts"`
	Signatures []string // null reads as empty
	Outputs    []blindedMessage
}

func (m *Mint) mintBatch(r *request) (any, error) {
	var body batchRequest
	if err := r.decode(&body); err != nil || body.Quotes == nil {
		return nil, errMalformed
	}
	if err := r.checkLengths(list{"outputs", len(body.Outputs)}); err != nil {
		return nil, err
	}
	out, badOutputs := m.signOutputs(r.settings, forEcash, body.Outputs)

	m.lock()
	defer m.mu.Unlock()
	quotes, err := m.findBatch(r, body.Quotes)
	switch {
	case err != nil:
		return nil, err
	case (body.Amounts != nil || r.via != bolt11) && len(body.Amounts) != len(quotes):
		return nil, errUnbalanced
	case body.Signatures != nil && len(body.Signatures) != len(quotes):
		return nil, errQuoteSignature
	case badOutputs != nil:
		return nil, badOutputs
	}
	claims := make([]claim, len(quotes))
	for i, quote := range quotes {
		claims[i] = claim{mintRequest{Quote: quote.id, Outputs: body.Outputs}, quote.amount}
		if body.Amounts != nil {
			claims[i].amount = body.Amounts[i]
		}
		if body.Signatures != nil {
			claims[i].Signature = body.Signatures[i]
		}
		if quote.pubkey == "" && claims[i].Signature != "" {
			return nil, errQuoteSignature
		}
	}
	return m.issue(r, claims, out)
}
