PYTHON ?= python3
VENV ?= .venv

.PHONY: paper test lint

paper: $(VENV)/.runs
	@$(VENV)/bin/wlp paper

test: $(VENV)/.develops
	$(VENV)/bin/pytest -n auto -q

lint: $(VENV)/.develops
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

$(VENV)/bin/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runs: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --editable .
	@touch $@

$(VENV)/.develops: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --editable '.[dev]'
	@touch $@ $(VENV)/.runs
