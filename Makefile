PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint prove docs rtl

setup: .venv/.installed

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

demo: setup
	$(BIN)/hwhop demo

test: setup
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

prove: setup
	$(BIN)/python proofs/prove.py

docs: setup
	$(BIN)/python docs/reference.py
	$(BIN)/mkdocs build

rtl: setup
	$(BIN)/python rtl/regenerate.py
