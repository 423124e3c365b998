package quirks

import (
	"regexp"
	"strconv"
)

// Excess tells which of a mint's bounds a request went beyond.
type Excess struct {
	Inputs  bool `json:"inputs"`
	Outputs bool `json:"outputs"`
	// Most is the bound, or 0 if the mint did not name it.
	Most int `json:"most"`
}

// Nutshell's validation report, which is read as text because it may quote a whole request and be cut off; then cdk's.
var (
	atMostItems = regexp.MustCompile(`"msg": ?"[A-Za-z ]{0,40}at most (\d{1,9}) items?\b`)
	providedMax = regexp.MustCompile(`provided, max (\d{1,9})\b`)
)

func excessOf(e Exchange, code *int) *Excess {
	switch {
	case e.Path == batMint:
	case code != nil && (*code == 11014 || *code == 11015):
		return &Excess{Inputs: *code == 11014, Outputs: *code == 11015, Most: numberIn(e.Body, providedMax)}
	case e.Status == 413:
		return &Excess{Inputs: true, Outputs: true}
	case e.Status == 422:
		if most := numberIn(e.Body, atMostItems); most > 0 {
			return &Excess{Inputs: true, Outputs: true, Most: most}
		}
	}
	return nil
}

func numberIn(body string, pattern *regexp.Regexp) (n int) {
	if match := pattern.FindStringSubmatch(body); match != nil {
		n, _ = strconv.Atoi(match[1])
	}
	return n
}
