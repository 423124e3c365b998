package auth

import (
	"strconv"
	"strings"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// Export writes BATs with their DLEQ proofs, one to a line, for another user.
func Export(bats []BAT) (string, error) {
	if len(bats) > MaxBATs {
		return "", errManyBATs
	}
	lines := make([]string, len(bats))
	for i, b := range bats {
		var err error
		if lines[i], err = b.encode(); err != nil {
			return "", err
		}
	}
	return strings.Join(lines, "\n"), nil
}

// Import reads what Export wrote, however its lines were wrapped, numbered or surrounded by words,
// and verifies every DLEQ proof against the mint's auth keys. A BAT that is there twice counts once.
func Import(text string, keys []Key) ([]BAT, error) {
	found, err := findBATs(text)
	if err != nil {
		return nil, err
	}
	public, seen := keysByID(keys), map[string]bool{}
	var bats []BAT
	proofs := make([]ecash.Proof, len(found))
	for i, b := range found {
		if public[b.ID] == nil {
			return nil, invalidBAT("number " + strconv.Itoa(i+1) + " is not of an auth keyset that this mint uses now")
		}
		if proofs[i] = b.Proof(); !seen[b.Secret] {
			bats, seen[b.Secret] = append(bats, b), true
		}
	}
	if err := ecash.Verify(proofs, public, true); err != nil {
		return nil, err
	}
	return bats, nil
}

func findBATs(text string) ([]BAT, error) {
	if len(text) > MaxBATs*MaxBATLength {
		return nil, errManyBATs
	}
	text, _ = wire.Join(text)
	// opening is the base64 of the start of a JSON object. Base64 of ASCII text never holds it after the prefix.
	const opening = "eyJ"
	// Phone keyboards capitalise the first letter.
	parts := strings.SplitN(strings.ReplaceAll(text, "AuthA"+opening, batPrefix+opening), batPrefix+opening, MaxBATs+2)[1:]
	if len(parts) == 0 {
		return nil, fault.New(fault.InvalidBat, "The text holds no blind auth token. Each starts with "+batPrefix+".")
	}
	if len(parts) > MaxBATs {
		return nil, errManyBATs
	}
	bats := make([]BAT, len(parts))
	for i, part := range parts {
		// Words may follow a BAT, so its own structure tells where it ends.
		data := wire.LeadingBase64(opening + part[:min(len(part), MaxBATLength-len(batPrefix+opening))])
		length, err := wire.ObjectLength(data)
		if err == nil {
			bats[i], err = parseBAT(data[:length])
		}
		if err != nil {
			return nil, invalidBAT("number " + strconv.Itoa(i+1) + " is cut off or damaged")
		}
	}
	return bats, nil
}
