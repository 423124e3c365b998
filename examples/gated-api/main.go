// Command gated-api is a small service that charges one BAT for each fortune, or sells one for ecash.
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"time"

	"nutveil/sdk/amount"
	"nutveil/sdk/batgate"
	"nutveil/sdk/wallet"
)

var fortunes = []string{
	"You were here, and nobody knows it.",
	"A secret is best spent once.",
	"Write down your twelve words today.",
	"You will be lost in a large crowd, and glad of it.",
}

func drawFortune() string { return fortunes[rand.IntN(len(fortunes))] }

func tellFortune(w http.ResponseWriter, _ *http.Request) {
	answer(w, http.StatusOK, "fortune", drawFortune())
}

func main() {
	var config batgate.Config
	var route batgate.Route
	listen := flag.String("listen", "127.0.0.1:8787", "address to listen on")
	flag.StringVar(&config.Mint, "mint", "http://127.0.0.1:3338", "URL of the mint whose BATs are accepted")
	flag.Func("origin", "web origin that may call the service; repeat for more", func(origin string) error {
		config.Origins = append(config.Origins, origin)
		return nil
	})
	flag.StringVar(&route.Path, "route-path", "", "for an unmodified mint: a harmless route that it protects with BATs")
	flag.StringVar(&route.Method, "route-method", "POST", "the route's method")
	flag.StringVar(&route.Body, "route-body", "", "the route's JSON body")
	folder := flag.String("till", "", "folder for the ecash that /paid-fortune earns; without one that route is off")
	price := flag.Uint64("price", 2, "what /paid-fortune costs, in sat")
	batFile := flag.String("bats", "", "file of BATs, one a line, for a mint that wants them to redeem ecash")
	flag.Parse()
	if route.Path != "" {
		config.Route = &route
	}

	gate, err := batgate.New(config)
	if err != nil {
		log.Fatal(err)
	}
	if err := gate.SelfCheck(context.Background()); err != nil {
		log.Printf("starting, but the self-check failed: %v", err)
	}

	mux := http.NewServeMux()
	gated := gate.Protect(http.HandlerFunc(tellFortune))
	mux.Handle("GET /fortune", gated)
	mux.Handle("OPTIONS /fortune", gated) // a browser's preflight
	mux.HandleFunc("GET /health", func(w http.ResponseWriter, _ *http.Request) { w.Write([]byte("ok\n")) })
	if *folder != "" {
		t := &till{folder: *folder, price: amount.Amount(*price), mint: mintClient{strings.TrimRight(config.Mint, "/"), *batFile}}
		if t.price == 0 {
			log.Fatal("-price must be at least 1")
		}
		request, err := wallet.EncodeRequest(t.price, unit, t.mint.url)
		if err := errors.Join(err, os.MkdirAll(t.folder, 0o700)); err != nil {
			log.Fatal(err)
		}
		go t.collect()
		paid := paidFortunes{t, request, config.Origins}
		mux.Handle("GET /paid-fortune", paid)
		mux.Handle("OPTIONS /paid-fortune", paid)
	}

	log.Printf("serving http://%s/fortune", *listen)
	server := &http.Server{Addr: *listen, Handler: mux, ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}
