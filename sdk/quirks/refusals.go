package quirks

import "nutveil/sdk/fault"

// Remedy is what may get a refused request through.
type Remedy string

// The remedies. A refusal without one is final.
const (
	ReloadInfo  Remedy = "reload-info"  // the mint wants a credential that its cached info did not ask for
	RenewCAT    Remedy = "renew-cat"    // refresh the login
	RenewBearer Remedy = "renew-bearer" // repeat the key login
	ReplaceBAT  Remedy = "replace-bat"  // the BAT was refused
	DoubtBAT    Remedy = "doubt-bat"    // the BAT or the request was refused; the code cannot tell which
	Wait        Remedy = "wait"         // a rate limit
	Repeat      Remedy = "repeat"       // a failure of the server: the request may or may not have run
)

// meaning is one row of the table of refusals. A reply fits it if it has one of the codes, or, for
// mints that send no usable code, if its detail starts with the text.
type meaning struct {
	codes []int
	text  string
	// The row holds only on this path, or for this software, where they are set.
	path, software string
	code           fault.Code
	message        string
	remedy         Remedy
	// signature: the refusal may be about the NUT-20 signature. outputs: other outputs may pass.
	signature, outputs bool
}

const batMint = "/v1/auth/blind/mint"

// meanings holds the codes of the specification, then those of Nutshell (8xxxx, 0 with a text, 11000),
// cdk (ecash codes for BATs) and nutmix (99999). The first row that fits counts.
var meanings = []meaning{
	{codes: []int{30001, 80001}, text: "missing clear auth", code: "cat-required", remedy: ReloadInfo,
		message: "The mint wants a login on a route that its info does not list. Ask its operator to list the route."},
	{codes: []int{30002, 80002}, code: "cat-refused", remedy: RenewCAT,
		message: "The mint refused the login. Log in again; if that fails, the account may not be allowed on this mint."},
	{codes: []int{31001, 81001}, text: "missing blind auth", code: "bat-required", remedy: ReloadInfo,
		message: "The mint wants a blind auth token, but its info offers none. Ask its operator to check the auth settings."},
	{codes: []int{31002, 81002}, software: "nutshell", code: "bat-refused", remedy: DoubtBAT, signature: true, outputs: true,
		message: "The mint refused the blind auth token or the request; it reports both in the same way. Check the request and try again."},
	// A Nutshell that hides its name still masks other failures, hence the flags.
	{codes: []int{31002, 81002}, code: "bat-refused", remedy: ReplaceBAT, signature: true, outputs: true,
		message: "The mint refused several blind auth tokens in a row. Log out and in again for new ones."},
	{codes: []int{31003, 81003}, code: "bat-limit", message: tooManyBATs},
	{codes: []int{11006, 11015}, path: batMint, code: "bat-limit", message: tooManyBATs},
	{codes: []int{31004, 81004}, code: "bat-rate-limited", remedy: Wait,
		message: "The mint limits how often it issues blind auth tokens. Try again in a few minutes."},

	{codes: []int{20008}, code: "quote-signature-refused", signature: true,
		message: "The mint refused the signature for the quote. Use the mnemonic that created the quote."},
	{codes: []int{20009}, code: "quote-key-required",
		message: "The mint wants quotes locked to a valid key (NUT-20). Create a new quote with a public key."},
	{codes: []int{99999}, code: Refused, signature: true, outputs: true, message: refused},

	{codes: []int{11001}, code: "token-spent", remedy: DoubtBAT, message: "The mint says that the ecash is already spent."},
	{codes: []int{10001, 10003, 12001, 12003}, code: Refused, remedy: DoubtBAT,
		message: "The mint does not accept the ecash: its signature is wrong, or its keyset is unknown or expired."},
	{codes: []int{11003, 10002, 11004, 11008}, code: Refused, outputs: true,
		message: "The mint has seen these outputs before. Run restore to bring this wallet up to date."},
	{codes: []int{11006}, code: fault.AmountOutOfRange, message: "The amount is outside the mint's limits. Choose another amount."},
	{codes: []int{20004}, code: "payment-failed", message: "The Lightning payment failed. Try again later or with another invoice."},
	// cdk also answers so when it has seen the outputs of a mint or melt before.
	{codes: []int{20006}, code: "invoice-paid", outputs: true, message: "The invoice is already paid."},
	{codes: []int{20007}, code: "quote-expired", message: "The quote has expired. Create a new one."},
}

const (
	// Refused is the code of a refusal that has no more exact one.
	Refused fault.Code = "mint-refused"

	refused     = "The mint refused the request."
	tooManyBATs = "The mint refused to issue as many blind auth tokens as its info allows. Set a smaller poolSize."
)

// These rows go by the HTTP status, when no row above fits.
var (
	rateLimited = meaning{code: "rate-limited", remedy: Wait, message: "The mint limits the rate of requests. Try again later."}
	serverDown  = meaning{code: "mint-unavailable", remedy: Repeat, message: "The mint failed to handle the request. Try again later."}
	noBearer    = meaning{code: "key-login-refused", remedy: RenewBearer, message: "The mint refused the key login. Ask its operator to register the key."}
	// A mint that begins to ask for a key login answers 401 with no code of its own.
	unauthorised = meaning{code: Refused, remedy: ReloadInfo, message: "The mint wants a credential that its info does not name."}
	// cdk answers a BAT that it cannot parse in plain text.
	unexplained  = meaning{code: Refused, remedy: DoubtBAT, message: refused}
	tooManyItems = meaning{code: fault.LimitExceeded, message: "The request holds more proofs than the mint takes at once. Use smaller amounts."}
	other        = meaning{code: Refused, message: refused}
)
