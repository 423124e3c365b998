package machine

// Job is what a task was asked to do. Exactly one field is set, and holds that job's progress too.
type Job struct {
	LoadKeysets     *LoadKeysets     `json:"loadKeysets,omitempty"`
	CreateMintQuote *CreateMintQuote `json:"createMintQuote,omitempty"`
	RecoverQuote    *RecoverQuote    `json:"recoverQuote,omitempty"`
	Mint            *Mint            `json:"mint,omitempty"`
	PreviewSend     *PreviewSend     `json:"previewSend,omitempty"`
	Send            *Send            `json:"send,omitempty"`
	Receive         *Receive         `json:"receive,omitempty"`
	Inspect         *Inspect         `json:"inspect,omitempty"`
	ReceivingKey    *ReceivingKey    `json:"receivingKey,omitempty"`
	Reclaim         *Reclaim         `json:"reclaim,omitempty"`
	CreateMeltQuote *CreateMeltQuote `json:"createMeltQuote,omitempty"`
	PreviewMelt     *PreviewMelt     `json:"previewMelt,omitempty"`
	Melt            *Melt            `json:"melt,omitempty"`
	Restore         *Restore         `json:"restore,omitempty"`
	Resume          *Resume          `json:"resume,omitempty"`
	Watch           *Watch           `json:"watch,omitempty"`
	Tick            *Tick            `json:"tick,omitempty"`
	MintBatch       *MintBatch       `json:"mintBatch,omitempty"`
	CreateRequest   *CreateRequest   `json:"createRequest,omitempty"`
	PayRequest      *PayRequest      `json:"payRequest,omitempty"`
	Delivered       *Delivered       `json:"delivered,omitempty"`
	CheckEmpty      *CheckEmpty      `json:"checkEmpty,omitempty"`
	CheckMove       *CheckMove       `json:"checkMove,omitempty"`
	Merge           *Merge           `json:"merge,omitempty"`
	TakeBack        *TakeBack        `json:"takeBack,omitempty"`
	Reconcile       *Reconcile       `json:"reconcile,omitempty"`
	Sweep           *Sweep           `json:"sweep,omitempty"`

	// These span mints.
	Transfer   *Transfer   `json:"transfer,omitempty"`
	PreviewPay *PreviewPay `json:"previewPay,omitempty"`
	Pay        *Pay        `json:"pay,omitempty"`

	// Other jobs start these.
	Survey  *Survey  `json:"survey,omitempty"`
	Visit   *Visit   `json:"visit,omitempty"`
	Upkeep  *Upkeep  `json:"upkeep,omitempty"`
	Renew   *Renew   `json:"renew,omitempty"`
	CatchUp *CatchUp `json:"catchUp,omitempty"`
}

func (j *Job) run(s *step) (Result, error) {
	switch {
	case j.LoadKeysets != nil:
		return j.LoadKeysets.run(s)
	case j.CreateMintQuote != nil:
		return j.CreateMintQuote.run(s)
	case j.RecoverQuote != nil:
		return j.RecoverQuote.run(s)
	case j.Mint != nil:
		return j.Mint.run(s)
	case j.PreviewSend != nil:
		return j.PreviewSend.run(s)
	case j.Send != nil:
		return j.Send.run(s)
	case j.Receive != nil:
		return j.Receive.run(s)
	case j.Inspect != nil:
		return j.Inspect.run(s)
	case j.ReceivingKey != nil:
		return j.ReceivingKey.run(s)
	case j.Reclaim != nil:
		return j.Reclaim.run(s)
	case j.CreateMeltQuote != nil:
		return j.CreateMeltQuote.run(s)
	case j.PreviewMelt != nil:
		return j.PreviewMelt.run(s)
	case j.Melt != nil:
		return j.Melt.run(s)
	case j.Restore != nil:
		return j.Restore.run(s)
	case j.Resume != nil:
		return j.Resume.run(s)
	case j.Watch != nil:
		return j.Watch.run(s)
	case j.Tick != nil:
		return j.Tick.run(s)
	case j.MintBatch != nil:
		return j.MintBatch.run(s)
	case j.CreateRequest != nil:
		return j.CreateRequest.run(s)
	case j.PayRequest != nil:
		return j.PayRequest.run(s)
	case j.Delivered != nil:
		return j.Delivered.run(s)
	case j.CheckEmpty != nil:
		return j.CheckEmpty.run(s)
	case j.CheckMove != nil:
		return j.CheckMove.run(s)
	case j.Merge != nil:
		return j.Merge.run(s)
	case j.TakeBack != nil:
		return j.TakeBack.run(s)
	case j.Reconcile != nil:
		return j.Reconcile.run(s)
	case j.Sweep != nil:
		return j.Sweep.run(s)
	case j.Transfer != nil:
		return j.Transfer.run(s)
	case j.PreviewPay != nil:
		return j.PreviewPay.run(s)
	case j.Pay != nil:
		return j.Pay.run(s)
	case j.Survey != nil:
		return j.Survey.run(s)
	case j.Visit != nil:
		return j.Visit.run(s)
	case j.Upkeep != nil:
		return j.Upkeep.run(s)
	case j.Renew != nil:
		return j.Renew.run(s)
	case j.CatchUp != nil:
		return j.CatchUp.run(s)
	}
	return Result{}, errNoJob
}
