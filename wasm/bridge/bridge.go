// Package bridge is the table of named calls that JavaScript makes into sdk/. It holds no protocol
// logic. js/src/core/calls.ts is generated from it.
//
// A request is a call's name, a newline and its arguments as a JSON object. A reply is
// {"value": …} or {"error": {"code", "message"}}.
package bridge

import (
	"bytes"
	"errors"
	"reflect"

	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
)

type handler func(arguments []byte) (any, error)

// handle only has the compiler check a call's form. Generic code is compiled once for each call, so
// the work is left to reflection.
func handle[Args, Result any](run func(*Args) (Result, error)) handler { return reflected(run) }

//go:noinline
func reflected(run any) handler {
	function := reflect.ValueOf(run)
	return func(arguments []byte) (any, error) {
		args := reflect.New(function.Type().In(0).Elem())
		if err := decode(arguments, args.Interface()); err != nil {
			return nil, err
		}
		results := function.Call([]reflect.Value{args})
		err, _ := results[1].Interface().(error)
		return results[0].Interface(), err
	}
}

// Call runs one request. No input makes it panic.
func Call(request []byte) (reply []byte) {
	name, arguments, _ := bytes.Cut(request, []byte("\n"))
	defer func() {
		// The panic's value stays out of the message, since it may quote a secret.
		if recover() != nil {
			reply = failure(fault.New(fault.Internal, "The core failed in "+string(name)+". Please report this."))
		}
	}()
	run, known := calls[string(name)]
	if !known {
		return failure(fault.New(fault.InvalidArgument, "The core has no such call. Serve the core.wasm of this version of Nutveil."))
	}
	value, err := run(arguments)
	if err == nil {
		reply, err = codec.Marshal(struct {
			Value any `json:"value"`
		}{value})
	}
	if err != nil {
		return failure(err)
	}
	return reply
}

func failure(err error) []byte {
	named, ok := errors.AsType[*fault.Error](err)
	if !ok {
		named = &fault.Error{Code: fault.Internal, Message: "The core failed. Please report this."}
	}
	reply, _ := codec.Marshal(map[string]*fault.Error{"error": named})
	return reply
}

func decode(data []byte, into any) error {
	err := codec.Unmarshal(data, into)
	if args, ok := into.(interface{ requireSeed() error }); ok && err == nil {
		return args.requireSeed()
	}
	if err == nil || fault.CodeOf(err) != "" {
		return err
	}
	if mistyped, ok := errors.AsType[*codec.TypeError](err); ok && mistyped.Field != "" {
		return fault.New(fault.InvalidArgument, "The argument "+mistyped.Field+" has the wrong type or is out of range.")
	}
	return fault.New(fault.InvalidArgument, "The arguments must be an object.")
}
