PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
# One worker for each core, with one thread. Tests that share a costly fixture are kept on one worker.
PYTEST := OMP_NUM_THREADS=1 $(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 8 --dist loadgroup

.PHONY: book site test quick lint bench handouts marks exam lab clean

book: $(READY)
	@$(BIN)/python book/build.py

site: $(READY)
	@$(BIN)/python -m book.publish.browser
	@$(BIN)/python book/build.py
	@$(BIN)/python -m book.publish

marks: $(READY)
	@$(BIN)/python -m book.assignments mark "$(SUBMISSIONS)"

exam: $(READY)
	@$(BIN)/python book/exam.py $(SEED)

quick: $(READY)
	$(PYTEST) -m "not slow"

test: $(READY)
	$(PYTEST)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(READY)
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[bench]"
	@$(BIN)/python benchmarks/run.py
	@$(BIN)/python benchmarks/against_mapie.py

handouts: $(READY)
	@$(BIN)/python book/handouts.py

lab: $(READY)
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[lab]"
	$(BIN)/jupytext --quiet --sync notebooks/*.py
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks $(LAB_FLAGS)

clean:
	rm -rf _build notebooks/*.ipynb

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	@echo "Installing the pinned dependencies; the first time takes a few minutes."
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[book,cluster,dev,site]"
	@touch $@
