# Needs only Python 3.11 or later and make. Everything is installed in .venv.
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint manual check-install install

# The value of storage in France in 2030, over a synthetic hourly year, offline. The last line is the path of its report.
demo: .venv/installed
	$(BIN)/diflexo value france-2030-outlook --out results/demo-value
	$(BIN)/diflexo report results/demo-value

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Open site/index.html.
manual: .venv/installed-dev
	$(BIN)/mkdocs build

check-install:
	$(PYTHON) scripts/check_install.py

install: .venv/installed

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(PIP) -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(PIP) -e ".[dev]"
	touch .venv/installed $@
