package bridge

import "nutveil/sdk/host"

func readCashuMe(a *textArgs) (host.CashuMeBackup, error) { return host.ReadCashuMe(a.Text) }

func parse(a *textArgs) (host.Pasted, error) { return host.Parse(a.Text) }
