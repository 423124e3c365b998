package wire

import (
	"encoding/base64"
	"strings"
)

// Base64 decodes either alphabet, padded or not.
func Base64(text string) ([]byte, error) {
	return base64.RawURLEncoding.DecodeString(URLSafe(strings.TrimRight(text, "=")))
}

// IsBase64 reports whether c is in either alphabet.
func IsBase64(c byte) bool { return IsAlphanumeric(c) || c == '-' || c == '_' || c == '+' || c == '/' }

// LeadingBase64 decodes as much of the start of text as is base64.
func LeadingBase64(text string) []byte {
	end := 0
	for end < len(text) && IsBase64(text[end]) {
		end++
	}
	if end%4 == 1 {
		end--
	}
	data, _ := Base64(text[:end])
	return data
}

// URLSafe rewrites base64 in the URL alphabet.
func URLSafe(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "+", "-"), "/", "_")
}
