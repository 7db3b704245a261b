PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# These folders are installed inside tui2048. Links show that to editors, mypy and import-linter.
LINKS := tui2048/agents tui2048/assets tui2048/engine

# Packages are installed uncompiled, so that only the modules which are used get compiled, once.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: play test lint dev clean

play: $(VENV)/installed
	@$(BIN)/tui2048 play

# Without PyTorch, the tests of DQN training are skipped.
test: dev
	$(BIN)/pytest -n 2 --dist worksteal

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy tui2048 benchmarks docs examples
	$(BIN)/lint-imports

dev: $(VENV)/installed-dev $(LINKS)

clean:
	rm -rf $(VENV) $(LINKS) build *.egg-info

$(LINKS):
	ln -s ../$(@F) $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tui2048 needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV). This takes a minute, the first time only."
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev,dask,gym,plot,tensorboard]'
	@touch $@ $(VENV)/installed
