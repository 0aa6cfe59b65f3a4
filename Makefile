PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-coq speed notebooks

demo: .venv/.product
	mkdir -p build/demo
	$(BIN)/hankel-exact solve example:4.10 --method textbook --digits 20
	$(BIN)/hankel-exact solve example:4.10 --method textbook --digits 20 --norm spectral
	$(BIN)/hankel-exact solve example:4.10 --certificate build/demo/frobenius.json
	$(BIN)/hankel-exact solve example:4.10 --norm spectral --certificate build/demo/spectral.json
	$(BIN)/hankel-check certificate build/demo

test: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest -q -n auto --dist worksteal -m "not coq" -p tests.certificate.guards

test-coq: .venv/.test
	$(BIN)/pytest -q -n auto -m coq

speed: .venv/.test
	$(BIN)/python -m compileall -q hankel_exact proofs_checks
	$(BIN)/python -m tests.performance.speed
	$(BIN)/python -m tests.performance.models
	$(BIN)/python -m tests.performance.decays
	$(BIN)/python -m tests.performance.checking
	$(BIN)/python -m tests.performance.spectral

notebooks: .venv/.notebooks
	$(BIN)/hankel-exact lessons build/lessons
	$(BIN)/jupyter lab build/lessons

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.test .venv/.notebooks: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
