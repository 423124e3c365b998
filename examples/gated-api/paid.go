package main

import (
	"encoding/json"
	"errors"
	"log"
	"net/http"
	"slices"
)

const paymentHeader = "X-Cashu"

// paidFortunes is the HTTP side of NUT-24: it names the price, and takes a token.
type paidFortunes struct {
	till    *till
	request string
	origins []string
}

func (p paidFortunes) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Vary", "Origin")
	header.Set("Cache-Control", "no-store")
	if origin := r.Header.Get("Origin"); slices.Contains(p.origins, origin) {
		header.Set("Access-Control-Allow-Origin", origin)
		header.Set("Access-Control-Allow-Headers", paymentHeader)
		header.Set("Access-Control-Expose-Headers", paymentHeader)
	}
	// The router also sends HEAD here, which would be paid for and get no body.
	if r.Method != http.MethodGet {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	payment := r.Header.Get(paymentHeader)
	if payment == "" {
		header.Set(paymentHeader, p.request)
		answer(w, http.StatusPaymentRequired, "detail", "Pay the request in the X-Cashu header.")
		return
	}
	fortune, err := p.till.sell(payment)
	if reason, isRefused := errors.AsType[refusal](err); isRefused {
		answer(w, http.StatusBadRequest, "detail", string(reason))
	} else if err != nil {
		log.Printf("a payment is undecided: %v", err)
		answer(w, http.StatusServiceUnavailable, "detail", "The payment could not be confirmed. Send the same token again later.")
	} else {
		answer(w, http.StatusOK, "fortune", fortune)
	}
}

func answer(w http.ResponseWriter, status int, field, text string) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	json.NewEncoder(w).Encode(map[string]string{field: text})
}
