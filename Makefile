PYTHON ?= python3
CORES ?= all
CONFIG ?= config/config.yaml

BIN := .venv/bin
READY := .venv/.installed
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES) --rerun-incomplete --configfile "$(CONFIG)"

.PHONY: run resume install test test-slurm lint bench publish

run: $(READY)
	$(SNAKEMAKE)

# After Snakemake itself was killed, its lock is still there.
resume: $(READY)
	$(SNAKEMAKE) --unlock
	$(SNAKEMAKE)

install: $(READY)

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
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

publish: $(READY)
	$(BIN)/python -m scripts.publish paper exact
