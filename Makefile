PYTHON ?= python3
CORES ?= 2
PROFILE ?= quick
BIN := .venv/bin

.PHONY: expected

expected:
	$(BIN)/python tests/expected_tables.py $(PAPERS)
