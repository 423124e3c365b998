package bdhke

import "testing"

func BenchmarkBlind100(b *testing.B) {
	_, proofs := issueBatch(100, 1)
	secrets, factors := blindInputs(proofs)
	loop(b, func() error {
		_, err := Blind(secrets, factors)
		return err
	})
}

func BenchmarkUnblind100(b *testing.B) {
	for _, c := range []struct {
		name string
		keys int
		cold bool
	}{{"1-key", 1, false}, {"10-keys", 10, false}, {"10-new-keys", 10, true}, {"100-new-keys", 100, true}} {
		b.Run(c.name, func(b *testing.B) {
			signatures, _ := issueBatch(100, c.keys)
			loop(b, func() error {
				if c.cold {
					forgetKeys()
				}
				_, err := Unblind(signatures)
				return err
			})
		})
	}
}

func BenchmarkVerifyProofs100(b *testing.B) {
	_, proofs := issueBatch(100, 10)
	loop(b, func() error { return VerifyProofs(proofs) })
}

func loop(b *testing.B, operation func() error) {
	for b.Loop() {
		if err := operation(); err != nil {
			b.Fatal(err)
		}
	}
}
