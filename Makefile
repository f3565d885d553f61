# make: all results and figures; make VERBOSE=1 with Snakemake's usual output.
# make explore: the page in a browser.
# make regression, make baseline: compare with the stored results, or renew them. STUDY=NAME takes one study.
# make test, make test-slow, make test-browser, make lint, make benchmark: see docs/development.md.
PYTHON ?= python3
# More jobs than cores only slow each other down.
CORES ?= $(shell $(PYTHON) -c 'import os; print(min(os.cpu_count(), 8))')
RUN = .venv/bin/python -m
SNAKEMAKE = $(RUN) snakemake $(if $(VERBOSE),,--logger wigglewell) --cores $(CORES)
of_studies = $(if $(STUDY),$(addsuffix _$(1),$(STUDY)),$(1))

.PHONY: all regression explore test test-quick test-slow test-browser test-slurm test-first-principles first-principles-baseline lint benchmark baseline reactor-baseline order-baseline real-atoms-baseline manual pictures

all: .venv/test.installed
	$(SNAKEMAKE)

regression: .venv/test.installed
	$(SNAKEMAKE) $(call of_studies,regression)

explore: .venv/explore.installed
	$(RUN) wigglewell explore $(OPTIONS)

test test-quick: .venv/test.installed .venv/explore.installed
	$(RUN) pytest --numprocesses 2 --dist worksteal -m "not slow"

test-slow: .venv/test.installed .venv/explore.installed
	$(RUN) pytest --numprocesses 2 --dist worksteal -m slow

test-browser: .venv/test.installed .venv/explore.installed .venv/browser.installed
	$(RUN) pytest tests/browser

test-first-principles: .venv/test.installed
	WITH_ABINIT=1 $(RUN) pytest tests/physics/test_first_principles.py

test-slurm: .venv/slurm.installed
	bash tests/slurm/run.sh

lint: .venv/lint.installed .venv/explore.installed
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	.venv/bin/snakefmt --check Snakefile workflow

benchmark: .venv/test.installed .venv/explore.installed .venv/browser.installed
	set -e; for file in benchmarks/*.py; do .venv/bin/python $$file; done

baseline: .venv/test.installed
	$(SNAKEMAKE) $(call of_studies,baseline)

# The manual quotes these four, so they renew it too.
reactor-baseline:
	$(MAKE) baseline STUDY="reactors germanium"
	$(SNAKEMAKE) reactors
	cp figures/reactors/reactors.png docs/
	$(MAKE) manual

order-baseline:
	$(MAKE) baseline STUDY=order
	cp results/order/plain_*.csv config/recipes/
	$(MAKE) manual

real-atoms-baseline:
	$(MAKE) baseline STUDY=real_atoms
	$(MAKE) manual

first-principles-baseline:
	$(MAKE) baseline STUDY=first_principles
	$(SNAKEMAKE) first_principles
	cp figures/first_principles.png docs/
	$(MAKE) manual

manual: .venv/test.installed
	$(RUN) wigglewell.cli.manual

pictures: .venv/explore.installed .venv/browser.installed
	.venv/bin/python docs/pictures.py

.venv/%.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	$(RUN) pip install --quiet --constraint constraints.txt --editable '.[$*]'
	$(RUN) compileall -q src  # as pip does for a package that is not editable; each job would do it again
	$(RUN) wigglewell.physics.compiled
	touch $@
