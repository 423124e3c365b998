package batgate

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync/atomic"
	"time"
)

const (
	defaultTimeout = 10 * time.Second
	maxReplyBytes  = 1 << 20

	nutshellAuthKey = "024ec000e31e230e4c59760def29601557c0b1650617dc8f38d3b2cfd21ad0351b"
)

type mintClient struct {
	url         string // without a trailing slash
	timeout     time.Duration
	transport   http.RoundTripper
	logger      *slog.Logger
	warnedOfKey atomic.Bool
}

func newMintClient(config Config) (*mintClient, error) {
	parsed, err := url.Parse(config.Mint)
	if err != nil || parsed.Hostname() == "" || parsed.User != nil || strings.ContainsAny(config.Mint, "?#") {
		return nil, errors.New("batgate: Mint must be a URL without a user, query or fragment")
	}
	// Whoever can alter the mint's replies can open the gate.
	if parsed.Scheme != "https" && (parsed.Scheme != "http" || !isLoopback(parsed.Hostname())) {
		return nil, errors.New("batgate: Mint must be https, or http on a loopback address")
	}
	if config.Timeout < 0 {
		return nil, errors.New("batgate: Timeout is negative")
	}
	client := &mintClient{
		url: strings.TrimRight(config.Mint, "/"), timeout: cmp.Or(config.Timeout, defaultTimeout),
		transport: config.Transport, logger: config.Logger,
	}
	if client.transport == nil {
		client.transport = &http.Transport{
			Proxy:                  http.ProxyFromEnvironment,
			MaxIdleConnsPerHost:    32,
			MaxResponseHeaderBytes: 64 << 10,
			// Below the five seconds after which Nutshell's server closes an idle connection: a request
			// that meets the close cannot be repeated, since its BAT may have been burnt.
			IdleConnTimeout: 4 * time.Second,
		}
	}
	return client, nil
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}

// send makes one request. It uses the transport directly, which follows no redirect and keeps no cookie.
func (c *mintClient) send(ctx context.Context, method, path string, body []byte, bat *token) (reply, error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, c.url+path, bytes.NewReader(body))
	if err != nil {
		return reply{}, unavailable("%w", err)
	}
	if len(body) > 0 {
		request.Header.Set("Content-Type", "application/json")
	}
	if bat != nil {
		request.Header.Set(batHeader, bat.header())
	}
	response, err := c.transport.RoundTrip(request)
	if err != nil {
		return reply{}, unavailable("%s %s: %w", method, path, quotableCause(ctx, err))
	}
	defer response.Body.Close()
	text, err := io.ReadAll(io.LimitReader(response.Body, maxReplyBytes+1))
	if err != nil {
		return reply{}, unavailable("%s %s: %w", method, path, quotableCause(ctx, err))
	}
	if len(text) > maxReplyBytes {
		return reply{}, unavailable("%s %s: the reply is over %d bytes", method, path, maxReplyBytes)
	}
	return newReply(method+" "+path, response.StatusCode, text), nil
}

// quotableCause leaves out net/http's protocol errors: they quote the peer, which may be echoing a BAT.
func quotableCause(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if network, ok := errors.AsType[*net.OpError](err); ok {
		return network
	}
	if certificate, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return certificate
	}
	return errors.New("the reply was cut off or is not HTTP")
}

func (c *mintClient) getJSON(ctx context.Context, path string, into any) error {
	answer, err := c.send(ctx, http.MethodGet, path, nil, nil)
	if err != nil {
		return err
	}
	return answer.decode(into)
}

// forgeToken makes up a BAT under the mint's active auth keyset.
func (c *mintClient) forgeToken(ctx context.Context) (token, error) {
	var list struct {
		Keysets []struct {
			ID   string
			Keys map[string]string
		}
	}
	if err := c.getJSON(ctx, "/v1/auth/blind/keys", &list); err != nil {
		return token{}, err
	}
	for _, keyset := range list.Keysets {
		if keyset.Keys["1"] == nutshellAuthKey && !c.warnedOfKey.Swap(true) {
			c.logger.WarnContext(ctx, "batgate: this mint's auth key comes from a constant in Nutshell's source, so anyone can sign BATs for it")
		}
		if isKeysetID(keyset.ID) {
			return madeUpToken(keyset.ID), nil
		}
	}
	return token{}, unavailable("the mint lists no active auth keyset")
}
