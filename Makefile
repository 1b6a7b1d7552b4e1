# Every target sets up what it needs in .venv, at the versions in constraints.txt.
PYTHON ?= python3
PY := .venv/bin/python
CONDA ?= $(firstword $(foreach name,micromamba mamba conda,$(shell command -v $(name))))
MATHS := $(patsubst %,tests/test_%.py,model air simulate properties)
# Container images often set this, and then every kernel compiles the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: figures lab notebooks book test test-maths test-browser test-lowest test-conda test-pip lint bench

figures: .venv/has-base
	$(PY) -m laaslib reproduce

lab: .venv/has-base
	$(PY) -m laaslib lab

notebooks: .venv/has-base
	$(PY) docs/refresh.py

book: .venv/has-book
	$(PY) docs/book/build.py

bench: .venv/has-base
	$(PY) benchmarks/run.py

test: .venv/has-test
	$(PY) -m pytest

test-maths: .venv/has-test
	$(PY) -m pytest -o addopts= -p no:nbval -n auto --maxprocesses 4 --dist worksteal $(MATHS)

test-browser: .venv/has-dev book
	$(PY) -m pytest -m browser tests/test_browser.py tests/test_book.py

# Every figure and the mathematics again, from an installed wheel, with each dependency at the
# lowest version that pyproject.toml allows.
test-lowest: .venv/made
	$(PYTHON) -m venv --clear build/lowest
	$(PY) -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")' \
		| sed 's/>=/==/' > build/lowest/pins.txt
	build/lowest/bin/pip install --quiet --disable-pip-version-check -c build/lowest/pins.txt '.[test]'
	cd build/lowest && bin/laaslib reproduce && diff ../../figures/results.md figures/results.md
	build/lowest/bin/pytest -q $(MATHS) tests/test_distribution.py tests/test_gbas.py

# environment.yml from nothing: every figure, the example airport, and the tests. These settings keep
# a user's own channels out; `nodefaults` in the file would too, but conda 26.7 tries to download it.
ONLY_FORGE := $(foreach tool,CONDA MAMBA,$(tool)_DEFAULT_CHANNELS=conda-forge $(tool)_CHANNEL_PRIORITY=strict)
test-conda:
	$(if $(CONDA),,$(error test-conda needs conda, mamba or micromamba on PATH))
	rm -rf build/conda build/conda-figures
	$(ONLY_FORGE) CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
		"$(CONDA)" env create --quiet --file environment.yml --prefix "$(CURDIR)/build/conda"
	! grep -L conda-forge build/conda/conda-meta/*.json | grep .
	build/conda/bin/laaslib reproduce --out build/conda-figures
	diff figures/results.md build/conda-figures/results.md
	build/conda/bin/laaslib margin --scenario docs/seattle.toml
	PATH="$(CURDIR)/build/conda/bin:$$PATH" pytest

# A plain `pip install .`, which takes the newest release of each dependency that PYTHON can have.
test-pip:
	$(PYTHON) -m venv --clear build/pip
	build/pip/bin/pip install --quiet --disable-pip-version-check .
	cd build/pip && bin/laaslib reproduce && diff ../../figures/results.md figures/results.md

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
