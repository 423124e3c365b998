package bdhke_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"nutveil/sdk/bdhke"
)

func Example() {
	secret, factor := []byte("a secret that only the wallet knows"), bdhke.RandomScalar()
	blinded, err := bdhke.Blind([][]byte{secret}, []bdhke.Scalar{factor})
	if err != nil {
		log.Fatal(err)
	}

	// This mint's private key is 1: its public key is the generator, and signing changes nothing.
	key, _ := hex.DecodeString("0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798")
	signed := blinded[0]

	unblinded, err := bdhke.Unblind([]bdhke.Signature{
		{Key: bdhke.Point(key), Blinded: blinded[0], Signed: signed, Factor: factor},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the signature is now on the secret itself:", unblinded[0] == bdhke.HashToCurve(secret))
	// Output: the signature is now on the secret itself: true
}
