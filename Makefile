PYTHON ?= python3
BIN := .venv/bin

.PHONY: run install wordpress test

run: install wordpress
	$(BIN)/werdykt serve $(ARGS)

install: .venv/installed

wordpress: dist/werdykt-wordpress.zip

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
	$(BIN)/pytest $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Werdykt needs Python 3.11 or newer. Try: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check --quiet --editable '.[dev]'
	@touch $@ .venv/installed

dist/werdykt-wordpress.zip: $(shell find integrations/wordpress)
	$(PYTHON) integrations/wordpress/pack.py $@
