package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"time"

	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

const maxReplyBytes = 1 << 20

var client = http.Client{
	Timeout:       10 * time.Second,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	// A request that meets the close of an idle connection would lose its BAT.
	Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true},
}

// mintClient makes the till's requests. Those that the mint protects take a BAT from batFile.
type mintClient struct {
	url     string
	batFile string
}

// send posts body, or without one makes a GET.
func (c mintClient) send(path, body string) (status int, reply string, err error) {
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request, err := http.NewRequest(method, c.url+path, strings.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	if body != "" {
		request.Header.Set("Content-Type", "application/json")
		if err := c.authorize(request, path); err != nil {
			return 0, "", err
		}
	}
	response, err := client.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(io.LimitReader(response.Body, maxReplyBytes))
	return response.StatusCode, string(data), err
}

// ask is send for a request that must succeed.
func (c mintClient) ask(path, body string) (string, error) {
	status, reply, err := c.send(path, body)
	if err == nil && status != http.StatusOK {
		err = fmt.Errorf("%s gave HTTP %d", path, status)
	}
	return reply, err
}

// authorize takes a BAT out of the file before it is sent, so that none is sent twice.
func (c mintClient) authorize(request *http.Request, path string) error {
	reply, err := c.ask("/v1/info", "")
	if err != nil {
		return err
	}
	info, err := mint.ParseInfo(reply, false)
	if err != nil {
		return err
	}
	needs, err := info.Rules.Needs(request.Method, path)
	if err != nil || !needs.BAT {
		return err
	}
	data, err := os.ReadFile(c.batFile)
	bats := strings.Fields(string(data))
	if err != nil || len(bats) == 0 {
		return fmt.Errorf("%s needs a BAT, and none can be read from the file that -bats names", path)
	}
	request.Header.Set("Blind-auth", bats[0])
	return replaceFile(c.batFile, []byte(strings.Join(append(bats[1:], ""), "\n")))
}

// terms are read for each payment, so that a rotation needs no handling.
func (c mintClient) terms() (terms wallet.Terms, err error) {
	reply, err := c.ask("/v1/keysets", "")
	if err != nil {
		return terms, err
	}
	if terms.Keysets, err = keyset.ParseList(reply); err != nil {
		return terms, err
	}
	active, err := terms.Keysets.Active(unit, time.Now().Unix())
	if err != nil {
		return terms, err
	}
	terms.Unit, terms.Active = unit, active.ID
	terms.Keys, err = c.keys(active)
	return terms, err
}

func (c mintClient) keys(k keyset.Keyset) (keyset.Keys, error) {
	reply, err := c.ask(keyset.Path(k.ID), "")
	if err != nil {
		return nil, err
	}
	return keyset.ParseKeys(reply, k)
}
