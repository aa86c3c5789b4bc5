# Each task does all set-up first. make.py does the work, and Windows calls it directly: `py make.py run`.
PYTHON ?= python3

.PHONY: run test lint bench setup

run test lint bench setup:
	@$(PYTHON) make.py $@ $(ARGS)
