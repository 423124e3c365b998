// Package curve does the two things that decred's secp256k1 does not: it multiplies points by secrets
// in constant time, and it multiplies whole batches. It is shaped for WebAssembly, which has no
// 64×64→128-bit multiplication. Scalars, keys and single operations on public values are decred's.
//
// Prepare a point as a [Base], multiply with [MulAll] if the scalars are secret or with
// [AddPairsVarTime] if they are public, and bring a whole batch of results back with [ToAffine], which
// shares one inversion among them.
//
// A function whose branches or memory accesses depend on its operands has VarTime in its name. The
// others reveal only what they report: that an encoding is invalid or a point is at infinity.
// docs/contributing/cryptography.md has the details.
package curve

//go:generate go run ./gen
