package machine

import (
	"encoding/hex"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
)

// ReceivingKey gives the Key that was given out last, or a Fresh one.
type ReceivingKey struct {
	Fresh bool `json:"fresh,omitempty"`
}

func (j *ReceivingKey) run(s *step) (Result, error) {
	key, err := s.receivingKey(j.Fresh)
	s.books.Keep()
	return Result{Key: key}, err
}

func (s *step) receivingKey(fresh bool) (string, error) {
	if fresh || s.books.Counter(books.ReceivingKeys).Next == 0 {
		s.books.ChangeCounter(books.ReceivingKeys).Next++
	}
	pairs, err := s.deriver.keyring.ReceivingKeys((s.books.Counter(books.ReceivingKeys).Next-1)%lock.MaxReceivingKeys, 1)
	if err != nil {
		return "", err
	}
	return hex.EncodeToString(pairs[0].Public[:]), nil
}
