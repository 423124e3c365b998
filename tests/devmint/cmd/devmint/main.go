// Command devmint serves the dev mint on loopback.
package main

import (
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"

	"nutveil/tests/devmint"
)

func main() {
	port := flag.Int("port", 3338, "port on 127.0.0.1; 0 picks a free one")
	options := flag.String("options", "{}", "options as a JSON object; see tests/devmint/README.md")
	flag.Parse()

	mint, err := devmint.New(*options)
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", *port))
	if err != nil {
		log.Fatal(err)
	}
	log.Printf("dev mint at http://%s", listener.Addr())
	log.Fatal(http.Serve(listener, mint))
}
