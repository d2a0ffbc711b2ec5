GO ?= go
GOLANGCI_LINT ?= golangci-lint

COMMIT ?= $(shell git describe --always --dirty --abbrev=7 --exclude='*' 2>/dev/null)
STAMP = -X github.com/pdeauto/pdeauto/cmd/pdeauto/internal/cli.commit=$(COMMIT)

.PHONY: build install test lint bench cross dist clean

# The command, as bin/pdeauto.
build:
	$(GO) build -ldflags='$(STAMP)' -o bin/ ./cmd/pdeauto

install:
	$(GO) install -ldflags='$(STAMP)' ./cmd/pdeauto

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

# An archive for this kind of machine, as dist/pdeauto-VERSION-OS-ARCH.tar.gz.
# With -trimpath, equations load wherever the user's Go is installed.
STAGE = dist/stage
dist:
	rm -rf dist
	CGO_ENABLED=1 $(GO) build -trimpath -ldflags='$(STAMP) -s -w' -o $(STAGE)/bin/ ./cmd/pdeauto
	$(GO) run -trimpath -ldflags='$(STAMP)' ./cmd/pdeauto/internal/manual $(STAGE)/share/man/man1
	cd $(STAGE)/share && mkdir -p bash-completion/completions zsh/site-functions fish/vendor_completions.d
	$(STAGE)/bin/pdeauto completion bash > $(STAGE)/share/bash-completion/completions/pdeauto
	$(STAGE)/bin/pdeauto completion zsh > $(STAGE)/share/zsh/site-functions/_pdeauto
	$(STAGE)/bin/pdeauto completion fish > $(STAGE)/share/fish/vendor_completions.d/pdeauto.fish
	cp -R LICENSE README.md docs $(STAGE)/ && rm -f $(STAGE)/docs/*.go
	$(GO) list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/pdeauto | sort -u | \
	while read -r module folder; do \
		printf '\n==== %s\n\n' "$$module"; \
		find "$$folder" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' \) -exec cat {} +; \
	done > $(STAGE)/THIRD-PARTY-LICENSES
	name=pdeauto-$$($(STAGE)/bin/pdeauto --version | cut -d' ' -f2)-$$($(GO) env GOOS)-$$($(GO) env GOARCH) && \
	mv $(STAGE) dist/$$name && tar -C dist -czf dist/$$name.tar.gz $$name && rm -r dist/$$name && echo dist/$$name.tar.gz

clean:
	rm -rf bin dist
