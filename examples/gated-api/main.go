// Command gated-api is a small service that charges one BAT for each fortune.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"log"
	"math/rand/v2"
	"net/http"
	"time"

	"nutveil/sdk/batgate"
)

var fortunes = []string{
	"You were here, and nobody knows it.",
	"A secret is best spent once.",
	"Write down your twelve words today.",
	"You will be lost in a large crowd, and glad of it.",
}

func tellFortune(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	json.NewEncoder(w).Encode(map[string]string{"fortune": fortunes[rand.IntN(len(fortunes))]})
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

	log.Printf("serving http://%s/fortune", *listen)
	server := &http.Server{Addr: *listen, Handler: mux, ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}
