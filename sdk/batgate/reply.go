package batgate

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
)

type reply struct {
	request string // method and path
	status  int
	body    []byte
	// The fields of a Cashu error, where the reply is one.
	isError bool
	code    int
	detail  string
}

func newReply(request string, status int, body []byte) reply {
	r := reply{request: request, status: status, body: body}
	var failure struct {
		Code   int
		Detail string
	}
	refusing := status == http.StatusBadRequest || status == http.StatusUnauthorized || status == http.StatusForbidden
	// Only the first value is read, since nutmix follows its refusal of a BAT with a second.
	if refusing && json.NewDecoder(bytes.NewReader(body)).Decode(&failure) == nil {
		r.isError, r.code, r.detail = failure.Code != 0 || failure.Detail != "", failure.Code, failure.Detail
	}
	return r
}

func (r reply) succeeded() bool { return r.status == http.StatusOK && json.Valid(r.body) }

func (r reply) decode(into any) error {
	if r.status != http.StatusOK || json.Unmarshal(r.body, into) != nil {
		return r.unexpected()
	}
	return nil
}

// String leaves out the body, which may echo a BAT.
func (r reply) String() string {
	if r.isError {
		return fmt.Sprintf("%s gave HTTP %d with code %d", r.request, r.status, r.code)
	}
	return fmt.Sprintf("%s gave HTTP %d", r.request, r.status)
}

func (r reply) unexpected() error { return unavailable("unexpected reply: %v", r) }
func (r reply) refusal() error    { return fmt.Errorf("%w: %v", ErrRefused, r) }
