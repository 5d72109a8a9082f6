# Needs only Python 3.11 or later. Another interpreter: make PYTHON=python3.13 install
PYTHON ?= python3
VENV := .venv/bin/python
PIP := $(VENV) -m pip install --quiet --disable-pip-version-check --constraint requirements.lock
# Every job imports the package anew, which is slow where Python may not write bytecode by itself.
COMPILE := $(VENV) -m compileall -q workflow/regfreq
LOWEST := .venv/lowest
TEST_OPTIONS ?= -n 2
BENCHMARKS ?= speed families pipeline notebook report daily_rows archives grid rainfall \
	recommended attention slips outlook threshold bulletin_17c fit_criteria bounds_coverage skill contamination

.PHONY: run install test test-lowest bench lint lock

run: .venv/installed
	@$(COMPILE)
	$(VENV) -m regfreq run

install: .venv/installed-dev
	@$(COMPILE)

test: install
	OMP_NUM_THREADS=1 $(VENV) -m pytest $(TEST_OPTIONS) -m "not networks"

test-lowest: $(LOWEST)/installed
	@$(LOWEST)/bin/python -m compileall -q workflow/regfreq
	OMP_NUM_THREADS=1 $(LOWEST)/bin/python -m pytest $(TEST_OPTIONS) -m "not networks"

bench: install
	@status=0; for name in $(BENCHMARKS); do \
		echo; echo "== $$name"; $(VENV) "benchmarks/$$name.py" || status=1; \
	done; exit $$status

lint: install
	$(VENV) -m ruff check .
	$(VENV) -m ruff format --check .
	$(VENV) -m mypy
	.venv/bin/snakefmt --check Snakefile rules

# Writes down the versions in .venv, after an upgrade there has passed the tests.
lock:
	$(VENV) -m pip list --format freeze --exclude regfreq --exclude pip --exclude setuptools > requirements.lock

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "regfreq needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.lock | .venv/bin/pip
	@echo "Installing regfreq and its dependencies into .venv"
	$(PIP) --editable .
	@touch $@

.venv/installed-dev: .venv/installed
	$(PIP) --editable ".[dev]"
	@touch $@

# Each "name>=version" of pyproject.toml is pinned at that version. All else is the newest that fits, as a user gets it.
$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[A-Za-z0-9_.-]+>=[0-9.]+' pyproject.toml | sed 's/"//; s/>=/==/' > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --constraint $(LOWEST)/lowest.txt --editable ".[dev]"
	@touch $@
