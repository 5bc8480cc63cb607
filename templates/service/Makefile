DIECAST ?= diecast
# The branch or commit that `make breaking` compares the protos with.
AGAINST ?= main
LANGUAGES ?= ts,python,go,java
VERSION = $(shell node --print "require('./package.json').version")

.PHONY: help start test check breaking update sdk image up

help: ## List these targets
	@sed -n 's/^\([a-z]*\):.*## \(.*\)/\1\t\2/p' Makefile

node_modules: package.json
	npm install
	@touch node_modules

start: node_modules ## Serve on SQLite; pass flags in ARGS
	npm start -- $(ARGS)

test: node_modules ## Call every method on a real server
	npm test

check: test ## Test, type-check and lint
	npm run typecheck
	npm run lint

breaking: node_modules ## Fail if the protos would break a client of AGAINST
	npx buf breaking --against '.git#ref=$(AGAINST)'

update: ## Regenerate after a change to {{{ if .api.spec }}}{{{ .api.spec.file }}} or {{{ end }}}proto/
	$(DIECAST) update

sdk: ## Build client libraries in sdk/; PUBLISH=<repository> publishes them
	$(DIECAST) sdk '{{{ template "source" . }}}' --lang $(LANGUAGES) --package-version $(VERSION) --out sdk --build \
	  $(if $(PUBLISH),--publish '$(PUBLISH)') $(ARGS)

image: ## Build the container image
	docker build --tag {{{ .name }}}:$(VERSION) .

up: ## Run the image on {{{ if eq .database "mongodb" }}}MongoDB{{{ else }}}PostgreSQL{{{ end }}}
	docker compose up --build
