GO ?= go
GOLANGCI_LINT ?= golangci-lint

.PHONY: build install test lint bench cross clean

# The command, as bin/pdeauto.
build:
	$(GO) build -o bin/ ./cmd/pdeauto

install:
	$(GO) install ./cmd/pdeauto

test:
	$(GO) test ./...

lint:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	$(GO) vet ./...
	$(GOLANGCI_LINT) run

# Times pdeauto against its peers.
bench:
	$(GO) run ./cmd/bench

cross:
	GOOS=linux GOARCH=arm64 $(GO) build ./...
	GOOS=windows GOARCH=amd64 $(GO) build ./...

clean:
	rm -rf bin
