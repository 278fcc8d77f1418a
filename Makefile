PYTHON ?= python3
BIN := .venv/bin

.PHONY: run install wordpress test image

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

# As root. The stand-in base takes the real one's name, so the images have a store of their own.
STORE ?= $(CURDIR)/build/images
image: export CONTAINERS_STORAGE_CONF = $(STORE)/storage.conf
image: export BUILDAH_ISOLATION = chroot
image: .venv/installed-dev
	@mkdir -p $(STORE)
	@printf '[storage]\ndriver = "vfs"\ngraphroot = "%s/layers"\nrunroot = "%s/run"\n' \
		$(STORE) $(STORE) >$(CONTAINERS_STORAGE_CONF)
	tests/image/build.sh $(BUILD_ARGS)
	$(BIN)/python -c 'from tests.judges import hub; hub.downloaded(hub.CHAT)'
	HF_HUB_OFFLINE=1 WERDYKT_TEST_ALL=1 unshare --net $(BIN)/pytest tests/image/stacks.py $(ARGS)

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
