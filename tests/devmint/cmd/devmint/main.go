// Command devmint serves dev mints on loopback. Several share one pretend Lightning network.
package main

import (
	"flag"
	"log"
	"strconv"

	"nutveil/tests/devmint"
)

func main() {
	var ports []int
	var options []string
	flag.Func("port", "port on 127.0.0.1 (default 3338); 0 picks a free one. Repeat it for more mints", func(text string) error {
		port, err := strconv.Atoi(text)
		ports = append(ports, port)
		return err
	})
	flag.Func("options", "options as a JSON object, once for each mint; see tests/devmint/README.md", func(text string) error {
		options = append(options, text)
		return nil
	})
	flag.Parse()
	if ports == nil {
		ports = []int{3338}
	}
	if options == nil {
		options = make([]string, len(ports))
	}
	if len(options) != len(ports) {
		log.Fatal("give -options once for each -port, or not at all")
	}

	var mints []*devmint.Mint
	for _, chosen := range options {
		mint, err := devmint.New(chosen)
		if err != nil {
			log.Fatal(err)
		}
		mints = append(mints, mint)
		if err := mints[0].Join(mint); err != nil {
			log.Fatal(err)
		}
	}
	for i, mint := range mints {
		url, err := mint.Listen(ports[i])
		if err != nil {
			log.Fatal(err)
		}
		log.Printf("dev mint at %s", url)
	}
	select {}
}
