PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test check openapi benchmark

serve: .venv/with-service
	$(BIN)/keycomp serve $(ARGS)

test: .venv/with-test
	$(BIN)/pytest --numprocesses 2 $(ARGS)

check: .venv/with-test node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	PATH="$(CURDIR)/$(BIN):$$PATH" npm run --silent check

openapi: .venv/with-test
	$(BIN)/python -m keycomp.api > openapi.json
	$(BIN)/python -m tests.contract

benchmark: .venv/with-test .venv/with-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit("keycomp needs Python 3.11 or later." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

node_modules/.installed: package.json .venv/with-check
	PATH="$(CURDIR)/$(BIN):$$PATH" npm install --silent
	touch $@

.venv/with-service: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/with-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[$*]'
	touch $@
