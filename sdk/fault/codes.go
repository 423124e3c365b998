package fault

// What the caller passed.
const (
	InvalidArgument Code = "invalid-argument"
	InvalidAmount   Code = "invalid-amount"
	InvalidMnemonic Code = "invalid-mnemonic"
	InvalidInvoice  Code = "invalid-invoice"
	InvalidToken    Code = "invalid-token"
	InvalidRequest  Code = "invalid-request"
	InvalidAddress  Code = "invalid-address"
	UnknownText     Code = "unknown-text"
	InvalidBackup   Code = "invalid-backup"
	InvalidBat      Code = "invalid-bat"
	InvalidURL      Code = "invalid-url"
	LimitExceeded   Code = "limit-exceeded"
)

// What the wallet cannot do with what it holds or was given.
const (
	InsufficientFunds Code = "insufficient-funds"
	AmountOutOfRange  Code = "amount-out-of-range"
	WrongMint         Code = "wrong-mint"
	WrongUnit         Code = "wrong-unit"
	TokenLocked       Code = "token-locked"
	UnknownKeyset     Code = "unknown-keyset"
	Unsupported       Code = "unsupported"
)

// What the mint sent.
const (
	InvalidReply    Code = "invalid-reply"
	InvalidPoint    Code = "invalid-point"
	InvalidDLEQ     Code = "invalid-dleq"
	InvalidKeyset   Code = "invalid-keyset"
	KeysetCollision Code = "keyset-collision"
)

// PayeeRefused is an error from the server of a Lightning address or LNURL.
const PayeeRefused Code = "payee-refused"

// Internal is a defect in the SDK.
const Internal Code = "internal"
