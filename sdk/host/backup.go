package host

import "nutveil/sdk/internal/cashume"

// CashuMeBackup is the result of ReadCashuMe.
type CashuMeBackup = cashume.Backup

// ReadCashuMe finds the money in a backup file of cashu.me.
func ReadCashuMe(text string) (CashuMeBackup, error) { return cashume.Read(text) }
