package other

// Item shares its name with a type of the table's package.
type Item struct {
	Phase Phase `json:"phase"`
}

type Phase string

const (
	Open   Phase = "open"
	Closed Phase = "closed"
)
