package devmint

// A check is one question that a mint asks of a swap or a melt. Mints ask them in different orders, and only the
// first refusal is reported, so the order decides what a wallet hears when it repeats a request.
type check int

const (
	quoteOpen   check = iota // this quote is neither pending nor paid
	invoiceOpen              // nor is another quote for its invoice
	feeChosen                // on-chain
	balanced
	inputsUnspent
	inputsFree // not pending
	keysetSigns
	outputsNew
	checkCount
)

type findings [checkCount]error

var (
	specSwapOrder = []check{balanced, inputsUnspent, inputsFree, keysetSigns, outputsNew}
	specMeltOrder = []check{quoteOpen, invoiceOpen, feeChosen, balanced, inputsUnspent, inputsFree, keysetSigns, outputsNew}

	nutshellSwapOrder = []check{inputsUnspent, keysetSigns, outputsNew, balanced, inputsFree}
	nutshellMeltOrder = []check{quoteOpen, feeChosen, inputsUnspent, keysetSigns, outputsNew, balanced, inputsFree, invoiceOpen}

	cdkSwapOrder = []check{keysetSigns, balanced, inputsUnspent, inputsFree, outputsNew}
	cdkMeltOrder = []check{keysetSigns, invoiceOpen, inputsUnspent, inputsFree, feeChosen, quoteOpen, balanced, outputsNew}
)

func (f findings) first(order []check) error {
	for _, asked := range order {
		if f[asked] != nil {
			return f[asked]
		}
	}
	return nil
}

// examineInputs needs the lock.
func (m *Mint) examineInputs(in *inputs) (found findings) {
	for _, y := range in.ys {
		switch m.proofStates[y] {
		case stateSpent:
			found[inputsUnspent] = errSpent
		case statePending:
			found[inputsFree] = errPending
		}
	}
	return found
}

// checkKeysets needs the lock.
func (m *Mint) checkKeysets(out *outputs) error {
	for _, o := range out.list {
		switch {
		case m.settings.quirks.oneOutputKeyset && o.keyset != out.list[0].keyset:
			return errMixedKeysets
		case !o.keyset.active:
			return errInactiveKeyset
		case m.expired(m.settings, o.keyset):
			return errExpiredKeyset
		}
	}
	return nil
}

// checkNew needs the lock.
func (m *Mint) checkNew(out *outputs, ifSigned, ifHeld *refusal) (err error) {
	for _, o := range out.list {
		if _, signed := m.signed[o.key]; signed {
			return ifSigned
		}
		if m.pendingOutputs[o.key] {
			err = ifHeld
		}
	}
	return err
}
