//go:build wasip1

// Command wasm is core.wasm: the bridge behind two exported functions. js/src/core/instance.ts is
// the other side.
//
// The host asks for room with reserve, writes a request there and runs call, which returns the
// address of the reply's length (four bytes, little-endian) followed by the reply.
package main

import (
	"encoding/binary"
	"runtime"
	"runtime/debug"
	"unsafe"

	"nutveil/wasm/bridge"
)

// buffer holds the request, then the reply, and keeps the collector from freeing either too early.
var buffer []byte

// Go's collector has no thread of its own here and can fall far behind, and WebAssembly memory never
// shrinks. So a whole collection is forced after this many bytes of requests and replies.
const collectAfter = 2 << 20

var traffic int

// The heap is a few megabytes, so by default the collector would take a tenth of a large call.
func init() { debug.SetGCPercent(300) }

//go:wasmexport reserve
func reserve(size uint32) unsafe.Pointer {
	buffer = make([]byte, size)
	return unsafe.Pointer(unsafe.SliceData(buffer))
}

//go:wasmexport call
func call() unsafe.Pointer {
	reply := bridge.Call(buffer)
	traffic += len(buffer) + len(reply)
	buffer = append(binary.LittleEndian.AppendUint32(nil, uint32(len(reply))), reply...)
	if traffic > collectAfter {
		traffic = 0
		runtime.GC()
	}
	return unsafe.Pointer(unsafe.SliceData(buffer))
}

// The exports are called by the host, which the linters cannot see.
var _, _ = reserve, call

func main() {}
