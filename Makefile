PYTHON ?= python3
CORES ?= all
CONFIG ?= config/config.yaml
STUDIES ?= paper exact absorbers absorbers-long potentials
PRECOMPILED ?= src .venv/lib

BIN := .venv/bin
READY := .venv/.installed
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES) --rerun-incomplete
# The Snakefile reads this file itself. Snakemake's own reader fails on UTF-16, tabs and the like.
run resume: export TBC_CONFIG = $(value CONFIG)

.PHONY: run resume install test test-slurm lint bench gallery publish

run: $(READY)
	$(BIN)/tbc check "$$TBC_CONFIG"
	$(SNAKEMAKE)

# After Snakemake itself was killed, its lock is still there.
resume: $(READY)
	$(BIN)/tbc check "$$TBC_CONFIG"
	$(SNAKEMAKE) --unlock
	$(SNAKEMAKE)

install: $(READY)

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON")'
	$(PYTHON) -m venv .venv
	@# An older pip takes three times as long over the lock.
	$(BIN)/python -m pip install --quiet "pip>=26"
	$(BIN)/python -m pip install --quiet --no-compile --no-deps --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	@# Unlike pip, this uses every core. A file that it cannot compile is no fault of the install.
	$(BIN)/python -m compileall -qq -j 0 -x /tests/ $(PRECOMPILED) || true
	touch $@

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal

test-slurm: $(READY)
	tests/with-slurm $(BIN)/python -m pytest -m slurm

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

bench: $(READY)
	$(BIN)/python -m benchmarks $(PARTS)

gallery: $(READY)
	$(BIN)/python -m scripts.gallery

publish: $(READY)
	$(BIN)/python -m scripts.publish $(STUDIES)
