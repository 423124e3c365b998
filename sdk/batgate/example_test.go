//go:build !wasm

package batgate_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"nutveil/sdk/batgate"
)

func Example() {
	mintURL, bat, stop := mintWithOneBAT()
	defer stop()

	gate, err := batgate.New(batgate.Config{Mint: mintURL, Origins: []string{"https://app.example"}})
	if err != nil {
		log.Fatal(err)
	}
	service := gate.Protect(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintln(w, "for members only")
	}))

	for range 2 {
		request, response := httptest.NewRequest("GET", "/", nil), httptest.NewRecorder()
		request.Header.Set("Blind-auth", bat)
		service.ServeHTTP(response, request)
		fmt.Println(response.Code)
	}
	// Output:
	// 200
	// 401
}

// An unmodified mint that protects POST /v1/checkstate with BATs.
func ExampleRoute() {
	mintURL, bat, stop := mintWithOneBAT()
	defer stop()

	gate, err := batgate.New(batgate.Config{
		Mint: mintURL,
		Route: &batgate.Route{
			Path: "/v1/checkstate",
			// Any point on the curve will do. cdk refuses an empty list.
			Body: `{"Ys":["020000000000000000000000000000000000000000000000000000000000000001"]}`,
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	fmt.Println(gate.SelfCheck(ctx))
	fmt.Println(gate.Spend(ctx, bat))
	fmt.Println(gate.Spend(ctx, bat))
	// Output:
	// <nil>
	// <nil>
	// batgate: the BAT was refused: POST /v1/checkstate gave HTTP 400 with code 31002
}
