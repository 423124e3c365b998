// Command stray has the exports of core.wasm, and does what the core must not or cannot be made to do.
package main

import (
	"crypto/ecdh"
	"encoding/binary"
	"fmt"
	"runtime"
	"unsafe"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
)

var buffer []byte

//go:wasmexport reserve
func reserve(size uint32) unsafe.Pointer {
	buffer = make([]byte, size)
	return unsafe.Pointer(unsafe.SliceData(buffer))
}

//go:wasmexport call
func call() unsafe.Pointer {
	reply := answer(string(buffer))
	buffer = append(binary.LittleEndian.AppendUint32(nil, uint32(len(reply))), reply...)
	return unsafe.Pointer(unsafe.SliceData(buffer))
}

func answer(request string) (reply string) {
	defer func() {
		if recover() != nil {
			reply = "recovered"
		}
	}()
	switch request {
	case "table":
		return fmt.Sprintf("%x", secp256k1.PrivKeyFromBytes([]byte{1}).PubKey().SerializeCompressed())
	case "p256":
		key, _ := ecdh.P256().NewPrivateKey(append(make([]byte, 31), 1))
		return fmt.Sprintf("%x", key.PublicKey().Bytes())
	case "line":
		_, _, line, _ := runtime.Caller(0)
		return fmt.Sprint(line)
	case "deep":
		return fmt.Sprint(descend(1000, func() int { runtime.GC(); return 0 }))
	}
	return fmt.Sprint(descend(1000, func() int { return int(buffer[len(buffer)]) }))
}

// descend grows the stack, and keeps on it the only pointer to each term of a sum.
func descend(depth int, bottom func() int) int {
	if depth == 0 {
		return bottom()
	}
	term := make([]int, 10+depth%2)
	term[0] = depth
	return descend(depth-1, bottom) + term[0]
}

func main() {}
