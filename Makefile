# Every target sets up what it needs in .venv, at the versions in constraints.txt.
PY := .venv/bin/python
# By default, the Python from which .venv was made.
ITS_BASE := import shlex, sys; print(shlex.quote("%s/bin/python3.%d" % (sys.base_prefix, sys.version_info[1])))
PYTHON ?= $(shell $(PY) -c '$(ITS_BASE)' 2>/dev/null || echo python3)
# Wheels only: compiling NumPy or SciPy takes long, and mostly fails. --no-user, whatever pip.conf says.
INSTALL := -m pip install --quiet --no-user --disable-pip-version-check --only-binary :all:
CONDA ?= $(firstword $(foreach name,micromamba mamba conda,$(shell command -v $(name))))
MATHS := $(patsubst %,tests/paper/test_%.py,single_and_dual aircraft_error simulate properties)
# Container images often set this, and then every kernel compiles the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: figures lab notebooks book test test-maths test-browser test-lowest test-conda test-newest \
	test-pip test-reader test-corners lint bench

figures: .venv/has-base
	$(PY) -m laaslib reproduce

lab: .venv/has-base
	$(PY) -m laaslib lab

notebooks: .venv/has-base
	$(PY) tools/refresh.py

book: .venv/has-book
	$(PY) docs/book/build.py

bench: .venv/has-base
	$(PY) tools/bench.py

test: .venv/has-test
	$(PY) -m pytest

test-maths: .venv/has-test
	$(PY) -m pytest -o addopts= -p no:nbval -n auto --maxprocesses 4 --dist worksteal $(MATHS)

test-reader: .venv/has-test
	$(PY) -m pytest -m reader -n0 tests/lessons/test_edits_in_kernels.py

test-corners: .venv/has-test
	$(PY) -m pytest -m corners tests

test-browser: .venv/has-dev book
	$(PY) -m pytest -m browser tests/lessons/test_jupyterlab.py tests/lessons/test_book*.py

# Every figure and the mathematics again, from an installed wheel, with each dependency at the
# lowest version that pyproject.toml allows. Those have wheels for Python 3.11 and 3.12.
test-lowest: .venv/made
	$(PYTHON) -m venv --clear build/lowest
	$(PY) -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")' \
		| sed 's/>=/==/' > build/lowest/pins.txt
	build/lowest/bin/python $(INSTALL) -c build/lowest/pins.txt '.[test]'
	cd build/lowest && bin/laaslib reproduce && diff ../../figures/results.md figures/results.md
	build/lowest/bin/pytest -q $(MATHS) tests/paper/test_distribution.py tests/station/test_weighted_solution.py \
		tests/station/test_limit_for_one_fault.py

# environment.yml from nothing: every figure, the example airport, and the tests. These settings keep
# a user's own channels out; `nodefaults` in the file would too, but conda 26.7 tries to download it.
ONLY_FORGE := $(foreach tool,CONDA MAMBA,$(tool)_DEFAULT_CHANNELS=conda-forge $(tool)_CHANNEL_PRIORITY=strict)
FORGE = $(ONLY_FORGE) CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
	"$(or $(CONDA),$(error $@ needs conda, mamba or micromamba on PATH))"
test-conda:
	rm -rf build/conda build/conda-figures
	$(FORGE) env create --quiet --file environment.yml --prefix "$(CURDIR)/build/conda"
	! grep -L conda-forge build/conda/conda-meta/*.json | grep .
	build/conda/bin/laaslib reproduce --out build/conda-figures
	diff figures/results.md build/conda-figures/results.md
	build/conda/bin/laaslib margin --scenario docs/seattle.toml
	PATH="$(CURDIR)/build/conda/bin:$$PATH" pytest

# The newest Python that constraints.txt knows, in a copy of the checkout: `make figures`, and again
# once the copy is renamed. Then the README's route without make, under a Mac's limit on open files.
NEWEST := 3.15
test-newest:
	rm -rf build/python build/newest build/renamed
	$(FORGE) create --quiet --override-channels --channel conda-forge --prefix "$(CURDIR)/build/python" python=$(NEWEST)
	mkdir build/newest
	tar -cf - --exclude ./build --exclude ./.venv --exclude ./.git . | tar -xf - -C build/newest
	cd build/newest && rm -r figures && $(MAKE) figures PYTHON='"$(CURDIR)/build/python/bin/python"'
	diff figures/results.md build/newest/figures/results.md
	mv build/newest build/renamed
	cd build/renamed && rm -r figures && $(MAKE) figures && .venv/bin/python -V | grep -F $(NEWEST)
	diff figures/results.md build/renamed/figures/results.md
	cd build/renamed && rm -r figures .venv && ../python/bin/python -m venv .venv && . .venv/bin/activate \
		&& python $(INSTALL) -c constraints.txt -e '.[test]' \
		&& (ulimit -n 256 && laaslib reproduce --jobs 12) \
		&& diff ../../figures/results.md figures/results.md && pytest

# A plain `pip install .`, which takes the newest release of each dependency that PYTHON can have.
test-pip:
	$(PYTHON) -m venv --clear build/pip
	build/pip/bin/python $(INSTALL) .
	cd build/pip && bin/laaslib reproduce && diff ../../figures/results.md figures/results.md

lint: .venv/has-dev
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

# A .venv that was copied or moved still runs the programs and the laaslib of its first folder.
FIRST_FOLDER := $(shell test -f .venv/bin/activate && . .venv/bin/activate 2>/dev/null \
	&& ! test "$$VIRTUAL_ENV" -ef .venv && echo "$$VIRTUAL_ENV")
ifneq ($(FIRST_FOLDER),)
.PHONY: .venv/made
endif

.venv/made:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(if $(FIRST_FOLDER),@echo ".venv was made in another folder. Making it anew.")
	$(PYTHON) -m venv $(if $(FIRST_FOLDER),--clear) .venv
	touch $@

NO_WHEELS := pip could not install the packages. If it found no version of one, this Python may be \
	too new for it. Then delete .venv, and name one from 3.11 to $(NEWEST): make PYTHON=python$(NEWEST)
.venv/has-%: pyproject.toml constraints.txt tools/hatch_build.py .venv/made
	@echo "Installing into .venv, at the versions in constraints.txt"
	@$(PY) $(INSTALL) -c constraints.txt -e '.$(if $(filter base,$*),,[$*])' \
		|| { echo "$(NO_WHEELS)" >&2; exit 1; }
	touch $@
