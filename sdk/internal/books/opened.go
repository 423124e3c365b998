package books

import "nutveil/sdk/wallet"

// Opened marks a locked secret that an entry has taken up. It belongs to the seed, and so to no one
// wallet: any mint signs any secret, and a witness that was shown to one holds at all.
type Opened struct {
	// Entry is the first that took it up, and may be of another wallet.
	Entry   string `json:"entry"`
	Offline bool   `json:"offline,omitempty"`
}

func (b *Books) requireOpened(secrets []string) []string {
	keys := make([]string, len(secrets))
	for i, secret := range secrets {
		keys[i] = "opened/" + wallet.Ref(secret)
	}
	b.Require(keys...)
	return keys
}

// Opened returns the marks of those secrets that have one.
func (b *Books) Opened(secrets []string) (marks []Opened) {
	for _, key := range b.requireOpened(secrets) {
		if mark := load[Opened](b, key); mark != nil {
			marks = append(marks, *mark)
		}
	}
	return marks
}

// MarkOpened marks those secrets that have no mark yet. A mark never changes.
func (b *Books) MarkOpened(secrets []string, e *Entry) {
	for _, key := range b.requireOpened(secrets) {
		if load[Opened](b, key) == nil {
			b.put(key, &Opened{e.ID, e.Offline})
		}
	}
}
