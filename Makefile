PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/ready

.PHONY: demo test lint docs bench mutants thresholds

demo: $(READY)
	$(BIN)/flumeloads demo -o flumeloads-demo

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd $(VENV)/typed && MYPYPATH=. ../bin/mypy --config-file "$(CURDIR)/pyproject.toml" \
		--strict --explicit-package-bases -p flumeloads.pipeline -p flumeloads.theory
	cd $(VENV)/typed && ../bin/lint-imports --no-cache --no-logo "$(CURDIR)/pyproject.toml"

docs: $(READY)
	PYTHONPATH=docs $(BIN)/python -m generate
	$(BIN)/mkdocs build --strict

bench: $(READY)
	$(BIN)/python benchmarks/run_speed.py

mutants: $(READY)
	$(BIN)/python benchmarks/mutation.py

thresholds: $(READY)
	PYTHONPATH=docs $(BIN)/python benchmarks/thresholds.py

# mypy and import-linter find the namespace through the link: the folder `flumeloads` exists in no checkout.
$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	$(BIN)/python -m pip install --quiet --editable ".[all]" --group dev
	mkdir -p $(VENV)/typed
	ln -sfn "$(CURDIR)" $(VENV)/typed/flumeloads
	touch $@
