# Each target sets up what it needs; Rust and Python are enough.
PYTHON ?= python3
# The oldest numpy and pandas that we allow were built for Python 3.10 to 3.12.
OLD_PYTHON ?= $(PYTHON)
VENV := .venv
BIN := $(VENV)/bin
MATURIN := VIRTUAL_ENV="$(abspath $(VENV))" env -u CONDA_PREFIX $(BIN)/maturin
PYTEST_FLAGS := --numprocesses=auto --maxprocesses=4

.PHONY: demo test lint test-rust test-python test-notebooks notebooks docs installs oldest build dist clean

demo: build
	$(BIN)/python examples/demo.py demo

test: lint test-rust test-python test-notebooks

lint: $(VENV)/ready
	cargo fmt --all --check
	PYO3_PYTHON="$(abspath $(BIN)/python)" cargo clippy --locked --workspace --all-targets -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	@if $(BIN)/python -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then \
		PYTHONPATH=python $(BIN)/lint-imports --no-cache && $(BIN)/mypy; \
	else \
		echo "Skipped the checks of layers and types, whose tools need Python 3.11 or later."; \
	fi

test-rust:
	cargo test --locked

test-python: build
	$(BIN)/pytest $(PYTEST_FLAGS)

notebooks: build
	$(BIN)/python notebooks/run.py

test-notebooks: build
	$(BIN)/python notebooks/run.py --check

# A warning, such as a broken link between pages, fails the build.
docs: build $(VENV)/docs-ready
	rm -rf docs/_build docs/reference/api
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . docs/_build/html

installs: dist
	.ci/installs $(BIN)/python dist

oldest: dist
	.ci/oldest $(OLD_PYTHON) dist $(PYTEST_FLAGS)

build: $(VENV)/ready
	$(MATURIN) develop --release --locked --extras plot,files,grid

dist: build
	rm -rf dist
	$(MATURIN) build --release --locked --interpreter $(BIN)/python --out dist
	$(MATURIN) sdist --out dist

$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --upgrade "pip>=25.1"
	$(BIN)/python -m pip install --quiet --group dev
	touch $@

$(VENV)/docs-ready: $(VENV)/ready | build
	$(BIN)/python -m pip install --quiet --group docs
	touch $@

clean:
	rm -rf $(VENV) target dist demo docs/_build docs/reference/api python/skysplit/*.so
