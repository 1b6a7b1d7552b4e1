# Every target sets up what it needs in .venv, at the versions in constraints.txt.
PYTHON ?= python3
PY := .venv/bin/python

.PHONY: figures lab notebooks test test-browser lint bench

figures: .venv/has-base
	$(PY) -m laaslib reproduce

lab: .venv/has-base
	$(PY) -m laaslib lab

notebooks: .venv/has-base
	$(PY) docs/refresh.py

bench: .venv/has-base
	$(PY) benchmarks/run.py

test: .venv/has-test
	$(PY) -m pytest

test-browser: .venv/has-dev
	$(PY) -m pytest -m browser tests/test_browser.py

lint: .venv/has-dev
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

.venv/made:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	touch $@

.venv/has-%: pyproject.toml constraints.txt .venv/made
	$(PY) -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.$(if $(filter base,$*),,[$*])'
	touch $@
