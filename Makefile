# make: all results and figures; make VERBOSE=1 with Snakemake's usual output.
# make explore: the page in a browser.
# make test, make test-quick, make test-browser, make lint, make benchmark, make baseline: see docs/development.md.
PYTHON ?= python3
# More jobs than cores only slow each other down.
CORES ?= $(shell $(PYTHON) -c 'import os; print(min(os.cpu_count(), 8))')
RUN = .venv/bin/python -m

.PHONY: all explore test test-quick test-browser test-slurm test-first-principles first-principles-baseline lint benchmark baseline reactor-baseline order-baseline real-atoms-baseline manual pictures

all: .venv/test.installed
	$(RUN) snakemake --cores $(CORES) $(if $(VERBOSE),,--logger wigglewell)

explore: .venv/explore.installed
	$(RUN) wigglewell explore $(OPTIONS)

test: .venv/test.installed .venv/explore.installed
	$(RUN) pytest --numprocesses 2 --dist loadgroup

test-quick: .venv/test.installed .venv/explore.installed
	$(RUN) pytest --numprocesses 2 -m "not slow"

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
	$(RUN) snakemake --cores $(CORES) baseline
	$(MAKE) manual

reactor-baseline: .venv/test.installed
	$(RUN) snakemake --cores $(CORES) reactors germanium reactor_baseline
	cp figures/reactors/reactors.png figures/germanium/germanium.png docs/
	$(MAKE) manual

order-baseline: .venv/test.installed
	rm -rf results/order
	$(RUN) wigglewell recommend --threshold 1000 --interdiffusion-nm 0.3 --shear 0.001 --layer-error-nm 0.05 -o results/order
	rm -rf results/reference/order
	cp -r results/order results/reference/
	cp results/order/plain_*.csv config/recipes/
	$(MAKE) manual

real-atoms-baseline: .venv/test.installed
	$(RUN) snakemake --cores $(CORES) real_atoms real_atoms_baseline
	$(MAKE) manual

first-principles-baseline: .venv/test.installed
	$(RUN) snakemake --cores $(CORES) first_principles first_principles_baseline
	cp figures/first_principles.png docs/
	$(MAKE) manual

manual: .venv/test.installed
	$(RUN) wigglewell.article.manual

pictures: .venv/explore.installed .venv/browser.installed
	.venv/bin/python docs/pictures.py

.venv/%.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	$(RUN) pip install --quiet --constraint constraints.txt --editable '.[$*]'
	$(RUN) compileall -q src  # as pip does for a package that is not editable; each job would do it again
	$(RUN) wigglewell.physics.models.atomistic.compiled
	touch $@
