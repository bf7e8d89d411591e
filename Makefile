# Each target sets up what it needs; Rust and Python are enough.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: demo test lint build bench clean

demo: build
	$(BIN)/python examples/demo.py demo

test: lint build
	cargo test --locked
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4

lint: $(VENV)/ready
	cargo fmt --check
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --all-targets --features python -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy

build: $(VENV)/ready
	VIRTUAL_ENV=$(abspath $(VENV)) env -u CONDA_PREFIX $(BIN)/maturin develop --release --locked --extras plot,files,grid

$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --upgrade "pip>=25.1"
	$(BIN)/python -m pip install --quiet --group dev
	touch $@

.PHONY: notebooks test-notebooks
test: test-notebooks

notebooks: build
	$(BIN)/python notebooks/run.py

test-notebooks: build
	$(BIN)/python notebooks/run.py --check

clean:
	rm -rf $(VENV) target demo python/skysplit/*.so
