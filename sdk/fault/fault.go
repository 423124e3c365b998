// Package fault is the one error type of the SDK: a stable code for programs and a message for
// people. The code reaches JavaScript unchanged, as NutveilError.code.
//
// Messages name a cause and a remedy. They never hold a mnemonic, secret, blinding factor or token.
package fault

import "errors"

// Code names a kind of failure. docs/api.md lists the codes.
type Code string

// Error is a failure with a Code.
type Error struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
}

func (e *Error) Error() string { return e.Message }

// New returns an Error.
func New(code Code, message string) error { return &Error{code, message} }

// CodeOf returns the code of the first Error in err's chain, or "" if there is none.
func CodeOf(err error) Code {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Code
	}
	return ""
}
