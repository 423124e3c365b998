//go:build !wasm

package devmint

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/gobwas/ws"
	"github.com/gobwas/ws/wsutil"
)

type listener struct {
	*testing.T
	net.Conn
}

func (c client) dial(t *testing.T, header http.Header) (listener, error) {
	dialer := ws.Dialer{Header: ws.HandshakeHeaderHTTP(header)}
	conn, _, _, err := dialer.Dial(t.Context(), "ws"+strings.TrimPrefix(c.url, "http")+"/v1/ws")
	if err == nil {
		t.Cleanup(func() { conn.Close() })
		conn.SetDeadline(time.Now().Add(time.Minute))
	}
	return listener{t, conn}, err
}

// call returns the status of the answer, or its error code.
func (l listener) call(method string, params object) string {
	if err := wsutil.WriteClientText(l, mustJSON(object{"jsonrpc": "2.0", "id": 0, "method": method, "params": params})); err != nil {
		l.Fatal(err)
	}
	reply := parse[struct{ Result, Error object }](must(wsutil.ReadServerText(l)))
	if reply.Error != nil {
		return fmt.Sprint(reply.Error["code"])
	}
	return fmt.Sprint(reply.Result["status"])
}

func (l listener) subscribe(id, kind string, filters ...any) string {
	return l.call("subscribe", object{"subId": id, "kind": kind, "filters": filters})
}

func (l listener) expectNotices(field string, want ...string) {
	l.Helper()
	for _, expected := range want {
		params := parse[struct {
			Params struct {
				SubID   string
				Payload object
			}
		}](must(wsutil.ReadServerText(l))).Params
		expectEqual(l.T, "notice", fmt.Sprint(params.SubID, " ", params.Payload[field]), expected)
	}
}

func TestSocketReplaysAndFollows(t *testing.T) {
	c := start(t, `{`+everyMethod+`,"websocket":true,"autoPay":600000}`)
	expectEqual(t, "info", strings.Count(c.nut("17"), `["onchain_mint_quote","onchain_melt_quote","proof_state"]`), 1)
	l, offer := must(c.dial(t, nil)), c.lockedQuote(bolt12, 5).Quote
	expectEqual(t, "subscribed", l.subscribe("offer", "bolt12_mint_quote", "unknown", offer), "OK")
	l.expectNotices("amount_paid", "offer 0")
	c.control("pay", object{"quote": offer})
	c.advance(600)
	l.expectNotices("amount_paid", "offer 5", "offer 10")
	expectEqual(t, "refusals", []string{
		l.subscribe("offer", "bolt12_mint_quote", offer), l.subscribe("b", "other", offer), l.subscribe("c", proofKind, "no point"),
		l.call("unsubscribe", object{"subId": "d"}), l.call("unsubscribe", object{"subId": "offer"}),
	}, "[-32602 -32602 -32602 -32602 OK]")
	c.control("pay", object{"quote": offer})

	melt := c.meltTo(bolt11, c.text("invoice", object{"amount": 8}), nil)
	l.subscribe("melt", "bolt11_melt_quote", melt["quote"])
	l.expectNotices("state", "melt UNPAID")
	l.subscribe("proof", proofKind, pointHex(hashToCurve(melt["inputs"].([]proof)[0].Secret)))
	c.ok("/v1/melt/bolt11", melt)
	l.expectNotices("state", "proof UNSPENT", "melt PENDING", "proof PENDING", "melt PAID", "proof SPENT")

	seen := map[string]int{}
	for _, entry := range c.mint.log.snapshot() {
		if entry.Path == "/v1/ws" {
			seen[fmt.Sprint(entry.Method, " ", entry.Status, " ", strings.Contains(entry.Body, "subId"))]++
		}
	}
	expectEqual(t, "log", seen, "map[GET 101 false:1 WS 0 true:8]")
	c.control("dropSockets", nil)
	_, err := wsutil.ReadServerText(l)
	expectEqual(t, "dropped", err, io.EOF)
}

func TestSocketIsOptionalAndCanBeProtected(t *testing.T) {
	_, err := start(t, "").dial(t, nil)
	expectEqual(t, "off", err, ws.StatusError(404))
	mint := must(New(`{"websocket":true,"blindRoutes":["GET /v1/ws"]}`))
	c := client{t, mint, must(mint.Listen(0))}
	_, err = c.dial(t, nil)
	expectEqual(t, "without a BAT", err, ws.StatusError(400))
	header := http.Header{"Blind-Auth": {c.bat()}}
	l := must(c.dial(t, header))
	_, err = c.dial(t, header)
	expectEqual(t, "with a spent BAT", err, ws.StatusError(400))
	c.control("closeUrl", object{"url": c.url})
	_, err = wsutil.ReadServerText(l)
	expectEqual(t, "after its URL closed", err, io.EOF)
	if _, err := NewSimulated(`{"websocket":true}`, time.Now, 1); err == nil {
		t.Error("a simulated mint offers a socket")
	}
}
