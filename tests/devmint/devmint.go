// Package devmint is an in-memory Cashu mint with pretend Lightning, for the demo and for fault tests.
//
// It signs and verifies with decred's plain curve functions and shares no code with the SDK, so that a
// mistake in one cannot hide the same mistake in the other. Anyone who can reach it can create money:
// serve it on loopback only. README.md lists the options, control calls and faults.
package devmint

import (
	"crypto/rand"
	"encoding/binary"
	"errors"
	"time"
)

// Mint is an http.Handler that serves the Cashu routes, and the control API under /_dev/.
type Mint struct {
	// The network's lock guards every field down to cacheOrder. Requests do their curve work first and take it only
	// to commit.
	*network
	settings       *settings
	keysets        []*keyset
	keysetIndex    map[purpose]map[string]*keyset // by id
	activeKeysets  map[string]*keyset             // by unit
	keysetsMade    map[string]int                 // by unit
	witnesses      map[string]*string             // by Y, of spent proofs
	proofStates    map[string]string              // by Y; absent means unspent
	batStates      map[string]string              // by Y; absent means unspent
	signed         map[string]blindSignature      // by B_
	pendingOutputs map[string]bool                // by B_
	issuedDirectly map[string]proof               // by secret
	books          map[string]*books              // by unit
	mintQuotes     map[string]*mintQuote
	meltQuotes     map[string]*meltQuote
	forgotten      map[string]bool    // by quote id
	inFlight       []*payment         // oldest first
	windows        map[string]window  // by path
	listeners      map[string]func()  // what closes each, by origin
	batMints       map[string][]int64 // Unix times of recent BAT mints, by user
	sockets        map[*socket]func() // with what cuts each
	cache          map[string]cachedReply
	cacheOrder     []string // oldest first

	seed     [32]byte
	clock    clock
	dice     *dice
	cats     catVerifier
	keyLogin keyLogin
	faults   faultList
	log      requestLog
}

// New returns a mint. The options are a JSON object, which may be empty.
func New(options string) (*Mint, error) {
	var seed [32]byte
	rand.Read(seed[:])
	return newMint(options, time.Now, seed, false)
}

// NewSimulated returns a mint for one goroutine to drive through ServeHTTP and Control. The same seed, times and
// requests give the same bytes. It starts no goroutines or timers, and logs requests only with the option `log`.
func NewSimulated(options string, now func() time.Time, seed uint64) (*Mint, error) {
	if now == nil {
		return nil, errors.New("a simulated mint needs a clock")
	}
	var wideSeed [32]byte
	binary.BigEndian.PutUint64(wideSeed[:], seed)
	return newMint(options, now, wideSeed, true)
}

func newMint(options string, now func() time.Time, seed [32]byte, simulated bool) (*Mint, error) {
	random, defaults := newDice(seed), defaultOptions()
	defaults.KeySeed, defaults.Log = random.hex(16), !simulated
	m := &Mint{
		clock:          clock{source: now},
		dice:           random,
		settings:       &settings{options: defaults, simulated: simulated},
		keysetIndex:    map[purpose]map[string]*keyset{},
		activeKeysets:  map[string]*keyset{},
		forgotten:      map[string]bool{},
		windows:        map[string]window{},
		keysetsMade:    map[string]int{},
		witnesses:      map[string]*string{},
		proofStates:    map[string]string{},
		batStates:      map[string]string{},
		signed:         map[string]blindSignature{},
		pendingOutputs: map[string]bool{},
		issuedDirectly: map[string]proof{},
		books:          map[string]*books{},
		mintQuotes:     map[string]*mintQuote{},
		meltQuotes:     map[string]*meltQuote{},
		listeners:      map[string]func(){},
		sockets:        map[*socket]func(){},
		seed:           seed,
		batMints:       map[string][]int64{},
		cache:          map[string]cachedReply{},
		cats:           catVerifier{accepted: map[string]bool{}, expired: map[string]bool{}},
		keyLogin:       keyLogin{keys: map[string]bool{}, challenges: map[string]grant{}, tokens: map[string]grant{}},
	}
	m.network = &network{mints: []*Mint{m}, invoices: map[string]*invoice{}}
	if err := m.configure([]byte(options)); err != nil {
		return nil, err
	}
	return m, nil
}

// configure lays changes over the current options, and gives each new unit its first keyset.
func (m *Mint) configure(changes []byte) error {
	m.lock()
	defer m.mu.Unlock()
	next, err := m.settings.with(changes)
	if err != nil {
		return err
	}
	m.settings = next
	for _, unit := range append([]string{authUnit}, next.Units...) {
		if m.activeKeyset(unit) == nil {
			m.addKeyset(keysetSpec{Unit: unit})
		}
	}
	return nil
}

func (m *Mint) currentSettings() *settings {
	m.lock()
	defer m.mu.Unlock()
	return m.settings
}
