PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow test-all test-floors lint docs benchmark clean

demo: .venv/product
	$(BIN)/techladder run world --out out/world

test: .venv/dev
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not slow"

test-slow: .venv/dev
	$(BIN)/python -m pytest -n 2 --dist worksteal -m slow

test-all: .venv/dev
	$(BIN)/python -m pytest -n 2 --dist worksteal

# The same tests with the oldest version of each dependency that pyproject.toml allows. Those need Python 3.11 or 3.12.
TESTS ?= -n 2 --dist worksteal
test-floors: .venv-floors/installed
	.venv-floors/bin/python -m pytest $(TESTS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

# Any warning, such as a broken link, fails the build. The site is build/docs/html/index.html.
docs: .venv/docs
	rm -rf build/docs
	$(BIN)/python -m scripts.site.charts build/docs/charts
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir scripts/site --doctree-dir build/docs/doctrees \
		docs build/docs/html

# PEER_INPUTS is an archive of FTT_StandAlone's power inputs; docs/benchmarks.md describes it.
PEER_INPUTS ?= ../shared/data/peer/ftt-power-inputs.tar.gz
GENERATION ?= ../shared/data/power/owid_electricity_production_by_source.csv
benchmark: .venv/dev
	$(BIN)/python -m benchmarks $(PEER_INPUTS)
	$(BIN)/python -m benchmarks.release
	$(BIN)/python -m benchmarks.planner
	$(BIN)/python -m benchmarks.hourly_plan
	$(BIN)/python -m benchmarks.scaling $(GENERATION)
	$(BIN)/python -m benchmarks.explorer
	$(BIN)/python -m benchmarks.packages
	$(BIN)/python -m benchmarks.ftt_comparison $(PEER_INPUTS)

clean:
	rm -rf .venv .venv-floors build out

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

# Compiling every installed module takes a minute, so each is compiled and kept when it is first used.
unexport PYTHONDONTWRITEBYTECODE
.venv/dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -e ".[dev]"
	touch $@ .venv/product

.venv/docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -e ".[docs]"
	touch $@ .venv/product

.venv-floors/installed: pyproject.toml
	$(PYTHON) -m venv .venv-floors
	$(PYTHON) -m scripts.floors > .venv-floors/floors.txt
	.venv-floors/bin/python -m pip install --quiet --disable-pip-version-check --no-compile -c .venv-floors/floors.txt \
		-e ".[climate,cluster,sensitivity]" hatchling httpx hypothesis ipykernel nbclient pillow playwright pytest pytest-xdist xlwt
	touch $@
