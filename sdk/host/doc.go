// Package host is the door through which core.wasm reaches sdk/internal, which Go does not let
// wasm/ import. It is not for other programs: its arguments are internal types, which change with
// the JavaScript that is built beside them.
package host
