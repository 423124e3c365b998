# Every target installs what it needs. Go and Node must be there already.
.PHONY: build demo test test-go test-go-chrome test-node test-browser test-package lint fuzz soak soak-simulator soak-browser bench size \
	privacy interop interop-nutshell interop-keycloak interop-firefox interop-webkit api-report generate

# How many test files run at once: one more than there are cores, since each also waits.
JOBS ?= $(shell echo $$(($$(getconf _NPROCESSORS_ONLN) + 1)))
NODE_TEST := node --test --test-concurrency=1 --test-reporter=spec
# Each test file compiles the core anew, so V8 is told to optimise only the hottest code.
NODE_TESTS_AT_ONCE := node --wasm-tiering-budget=100000000 --test --test-concurrency=$(JOBS) --test-timeout=900000 --test-reporter=spec
GO_SOURCES = $(shell find $(1) -type f -not -name '*_test.go' -not -path '*/testdata/*') go.mod go.sum
SERVERS := build/devmint build/gated-api
SQLITE := node_modules/better-sqlite3/build/Release/better_sqlite3.node

build: dist/index.js

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --loglevel=error

dist/index.js: node_modules/.package-lock.json $(addprefix scripts/,build.js build-types.js entry-points.js extract.js line-tables.js trim-core.js wasm-module.js) $(shell find js/src -type f) $(call GO_SOURCES,sdk wasm)
	node scripts/build.js

build/devmint: $(call GO_SOURCES,tests/devmint)
	go build -o $@ ./tests/devmint/cmd/devmint

build/gated-api: $(call GO_SOURCES,examples/gated-api sdk)
	go build -o $@ ./examples/gated-api

$(SQLITE): node_modules/.package-lock.json
	node tests/support/sqlite-addon.js

.PHONY: chrome
chrome:
	@node tests/support/chrome.js

demo: build $(SERVERS)
	@exec node tests/demo/demo.js

test: test-go test-go-chrome test-node test-browser

test-go:
	@test -n "$$VECTORS_DIR" || echo "VECTORS_DIR is not set, so the tests of the public vectors are skipped."
	go test ./...

test-go-chrome: node_modules/.package-lock.json chrome
	node tests/support/go-in-chrome.js ./sdk/... ./wasm/...

test-node: build $(SERVERS) $(SQLITE)
	$(NODE_TESTS_AT_ONCE) $(shell find tests/node -name '*.test.js')

test-browser: build $(SERVERS) chrome
	$(NODE_TESTS_AT_ONCE) $(shell find tests/provider tests/browser -name '*.test.js')

test-package: build $(SERVERS) $(SQLITE) chrome
	mkdir -p build/packed && npm pack --json --ignore-scripts --pack-destination build/packed > build/packed/report.json
	PACKED_IN=build/packed $(NODE_TESTS_AT_ONCE) tests/package/*.test.js

# What test only samples.
soak: soak-simulator soak-browser

soak-simulator:
	SOAK=1 OPERATIONS=$(or $(OPERATIONS),100000) go test ./sdk/internal/simulator -count=1 -timeout=3h -v

soak-browser: build $(SERVERS) chrome
	CRASHES=all OPERATIONS=5000 $(NODE_TEST) tests/browser/wallet/crash-matrix.test.js tests/browser/wallet/random-run.test.js

privacy: build build/devmint
	node tests/privacy/measure.js

FUZZ_TIME ?= 2m
fuzz:
	grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' sdk wasm | sed 's|/[^/]*:func | |' | while read -r package target; do \
		go test ./$$package -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZ_TIME) || exit 1; done

interop-nutshell: build $(SERVERS) chrome
	MINTS=nutshell $(NODE_TESTS_AT_ONCE) tests/interop/*.test.js

interop: build $(SERVERS) chrome
	MINTS=nutshell,nutshell-legacy,cdk $(NODE_TEST) tests/interop/*.test.js tests/interop/peers/quirks.test.js

interop-keycloak: build $(SERVERS) chrome
	$(NODE_TEST) tests/interop/keycloak/*.test.js

interop-firefox: build $(SERVERS)
	$(NODE_TEST) tests/interop/firefox/*.test.js

interop-webkit: build $(SERVERS)
	$(NODE_TEST) tests/interop/webkit/*.test.js

bench: build $(SERVERS) chrome
	node tests/bench/bench.js $(if $(WRITE),--write) $(ONLY)

size: build
	node scripts/size.js

api-report: build
	node scripts/api-report.js --write

generate:
	go run ./scripts/tsgen

lint: build size
	go run ./scripts/tsgen -check
	@unformatted=$$(gofmt -l scripts sdk wasm tests examples); test -z "$$unformatted" || { echo "gofmt: $$unformatted"; exit 1; }
	go mod tidy -diff
	node scripts/check-go-api.js
	go build -o build/staticcheck honnef.co/go/tools/cmd/staticcheck
	go vet ./... && build/staticcheck ./...
	GOOS=js GOARCH=wasm go vet ./... && GOOS=js GOARCH=wasm build/staticcheck ./...
	GOOS=wasip1 GOARCH=wasm go vet ./wasm/... && GOOS=wasip1 GOARCH=wasm build/staticcheck ./wasm/...
	npx biome ci --error-on-warnings
	npx tsc --noEmit --emitDeclarationOnly false
	npx tsc -p examples
	node scripts/api-report.js
	node scripts/check-docs.js
