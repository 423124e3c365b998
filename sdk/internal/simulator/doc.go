// Package simulator runs the wallet's state machine against the dev mint's handler, with a virtual
// clock and no sockets. It is all tests. One seed gives one run:
//
//	SEED=7 OPERATIONS=100 TRACE=400 go test ./sdk/internal/simulator -run Simulation -v
//
// A run is one to three mints, one or two devices on one seed with three tabs each, and a user who
// does 100 things while others go wrong. Then the faults stop, and the books are held against the mints'.
package simulator
