PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test lint bench schema notebooks

demo: .venv/ready
	$(BIN)/gridign run sites/lpg-depot/study.toml -o out

test: .venv/ready-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: .venv/ready-dev
	$(BIN)/python -m benchmarks $(ARGS)

schema: .venv/ready
	$(BIN)/python -c "import json, gridign.study.file as s; print(json.dumps(s.schema(), indent=1))" > gridign/data/study.schema.json

notebooks: .venv/ready-dev
	$(BIN)/jupyter execute --inplace notebooks/*.ipynb

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/ready-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/ready
