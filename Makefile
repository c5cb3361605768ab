PYTHON ?= python3
VENV ?= .venv

LEAN_PROJECT = build/lean

.PHONY: paper lean test test-lean lint

paper: $(VENV)/.runs
	@$(VENV)/bin/wlp paper

lean: $(VENV)/.runs
	@command -v lake >/dev/null || { echo "make lean needs Lean 4.33; see docs/lean.md" >&2; exit 2; }
	$(VENV)/bin/wlp prove paper beyond --lean $(LEAN_PROJECT)
	cd $(LEAN_PROJECT) && lake build
	@grep -q '"missing": \[\]' $(LEAN_PROJECT)/index.json || { echo "some claims are missing" >&2; exit 1; }

test-lean: $(VENV)/.develops
	$(VENV)/bin/pytest -m lean -q tests/proofs/lean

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
