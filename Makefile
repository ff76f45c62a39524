PYTHON ?= python3
BIN := .venv/bin
STUDY ?= $(filter-out standard,$(notdir $(wildcard specs/*)))
INSTALLED := .venv/installed
SDTM := $(STUDY:%=out/%/sdtm/.staged)

.PHONY: setup adam tlf export test test-slow lint bench clean
.SECONDARY: $(SDTM)

setup: $(INSTALLED)

# pip compiles what it installs to bytecode; without that, importing pandera alone takes seconds.
$(INSTALLED): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --compile --constraint requirements.txt --editable ".[dev]"
	$(BIN)/python -m compileall -q adam tlf data
	touch $@

out/%/sdtm/.staged: $(INSTALLED) $(shell find data -name '*.py')
	$(BIN)/python -m data $* $(@D)
	touch $@

adam: $(SDTM)
	set -e; for study in $(STUDY); do $(BIN)/adam build --strict specs/$$study; done

tlf: $(INSTALLED)
	set -e; for study in $(STUDY); do $(BIN)/tlf build --strict specs/$$study; done

export: $(INSTALLED)
	set -e; for study in $(STUDY); do $(BIN)/adam export --strict specs/$$study; done

test: $(INSTALLED)
	$(BIN)/pytest -q -n 2 --dist loadfile -m "not slow"

test-slow: $(INSTALLED)
	$(BIN)/pytest -q -n 2 --dist loadfile -m slow

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks

clean:
	rm -rf out
