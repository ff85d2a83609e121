PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint prove docs rtl diagrams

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

# The datasheet's block diagrams. This needs Graphviz.
diagrams: $(patsubst %.dot,%.svg,$(wildcard docs/diagrams/*.dot))

%.svg: %.dot
	dot -Tsvg -o $@ $< -Gcompound=true -Gpad=0.15 -Granksep=0.35 -Gcolor=gray \
	  -Gfontname=Helvetica -Gfontsize=11 -Glabeljust=l \
	  -Nfontname=Helvetica -Nfontsize=12 -Nshape=box -Nstyle=filled,rounded -Nfillcolor='#e3eefb' \
	  -Efontname=Helvetica -Efontsize=11 -Earrowsize=0.7
