# Each target installs what it needs: Python packages into .venv, and system packages on Debian and Ubuntu.
PYTHON ?= python3
BIN := .venv/bin
REQUIRE := sh packaging/linux/require.sh
# Debian's own Python comes without these two parts.
VENV_PACKAGE = $(shell $(PYTHON) -c 'import ensurepip' 2>/dev/null || echo python3-venv)
LIBPYTHON_PACKAGE = $(shell $(PYTHON) -c 'import sys; sys.base_prefix == "/usr" and print("libpython3.%d" % sys.version_info[1])')

.PHONY: run test lint app system

run: .venv/with-test
	$(BIN)/python main.py

test: .venv/with-test
	$(BIN)/python -m pytest

lint: .venv/with-test .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

app: .venv/with-app
	@$(REQUIRE) binutils $(LIBPYTHON_PACKAGE)
	$(BIN)/python packaging/build.py

system:
	@$(PYTHON) packaging/python_range.py
	@$(REQUIRE) $(VENV_PACKAGE) $$(cat packaging/linux/qt-packages.txt)

$(BIN)/pip: | system
	$(PYTHON) -m venv .venv

# One stamp for each extra in pyproject.toml.
.venv/with-%: pyproject.toml packaging/constraints.txt | system $(BIN)/pip
	$(BIN)/python -m pip install --quiet --constraint packaging/constraints.txt --editable '.[$*]'
	@touch $@
