package keys

import "testing"

func BenchmarkKeys(b *testing.B) {
	keyring := testKeyring(b, testSeed)
	run := func(name string, operation func() error) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := operation(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	run("Seed", func() error {
		_, err := Seed(phrase, "")
		return err
	})
	for _, id := range []string{testID00, testID01} {
		run("Secrets100-"+id[:2], func() error {
			_, _, err := keyring.Secrets(id, 0, 100)
			return err
		})
	}
	run("QuoteKeys100", func() error {
		_, err := keyring.QuoteKeys(0, 100)
		return err
	})
	run("QuoteKeyAndSign", func() error {
		pairs, err := keyring.QuoteKeys(0, 1)
		if err == nil {
			_, err = SignQuote(pairs[0].Private, "quote", make([]Output, 3), QuoteV1)
		}
		return err
	})
}
