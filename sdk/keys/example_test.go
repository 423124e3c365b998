package keys_test

import (
	"fmt"
	"log"

	"nutveil/sdk/keys"
)

func Example() {
	seed, err := keys.Seed("Legal winner thank year, wave sausage worth useful, legal winner thank yellow", "")
	if err != nil {
		log.Fatal(err)
	}
	keyring, err := keys.NewKeyring(seed)
	if err != nil {
		log.Fatal(err)
	}

	secrets, factors, err := keyring.Secrets("009a1f293253e41e", 0, 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(secrets), "secrets and", len(factors), "blinding factors")

	pairs, err := keyring.QuoteKeys(0, 1)
	if err != nil {
		log.Fatal(err)
	}
	outputs := []keys.Output{ /* the blinded messages of the mint request */ }
	signature, err := keys.SignQuote(pairs[0].Private, "quote-id", outputs, keys.QuoteV1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("a signature of", len(signature), "bytes")
	// Output:
	// 3 secrets and 3 blinding factors
	// a signature of 64 bytes
}

func ExampleNormalizeMnemonic() {
	fmt.Println(keys.NormalizeMnemonic(`
		1. Legal     7. Worth
		2. Winner    8. Useful
		3. Thank     9. Legal
		4. Year     10. Winner
		5. Wave     11. Thank
		6. Sausage  12. Yellow`))
	// Output: legal winner thank year wave sausage worth useful legal winner thank yellow <nil>
}
