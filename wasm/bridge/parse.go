package bridge

import "nutveil/sdk/host"

func parse(a *textArgs) (host.Pasted, error) { return host.Parse(a.Text) }
