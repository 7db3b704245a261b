PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: play test dev clean

play: $(VENV)/installed
	@$(BIN)/tui2048 play

# Without PyTorch, the tests of DQN training are skipped.
test: dev
	$(BIN)/pytest -n 2 --dist worksteal

dev: $(VENV)/installed-dev

clean:
	rm -rf $(VENV) build *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tui2048 needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV). This takes a minute, the first time only."
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev,dask,gym,plot]'
	@touch $@ $(VENV)/installed
