package batgate

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math/big"
)

func isPoint(text string) bool {
	raw, err := hex.DecodeString(text)
	return err == nil && len(raw) == 33 && (raw[0] == 2 || raw[0] == 3) && isOnCurve(raw[1:])
}

var fieldPrime, _ = new(big.Int).SetString("fffffffffffffffffffffffffffffffffffffffffffffffffffffffefffffc2f", 16)

// isOnCurve reports whether secp256k1 has a point with this x: whether x³ + 7 is a square.
func isOnCurve(xBytes []byte) bool {
	x := new(big.Int).SetBytes(xBytes)
	ySquared := new(big.Int).Exp(x, big.NewInt(3), fieldPrime)
	return x.Cmp(fieldPrime) < 0 && big.Jacobi(ySquared.Add(ySquared, big.NewInt(7)), fieldPrime) == 1
}

// hashToCurve returns NUT-00's Y, by which a mint names a proof.
func hashToCurve(secret string) string {
	message := sha256.Sum256([]byte("Secp256k1_HashToCurve_Cashu_" + secret))
	for counter := uint32(0); ; counter++ {
		if x := sha256.Sum256(binary.LittleEndian.AppendUint32(message[:], counter)); isOnCurve(x[:]) {
			return "02" + hex.EncodeToString(x[:])
		}
	}
}
