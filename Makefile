PYTHON ?= python3
BIN := .venv/bin

.PHONY: app test lint installs

app: .venv/.app
	$(BIN)/htr app $(ARGS)

test: .venv/.all
	$(BIN)/python -m pytest $(ARGS)

lint: .venv/.all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

installs: .venv/.all
	.ci/installs

$(BIN)/python:
	$(PYTHON) -m venv .venv

# The page needs no TensorFlow, which is most of the download.
.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --prefer-binary -e .
	touch $@

.venv/.all: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -r requirements.txt
	touch $@ .venv/.app
