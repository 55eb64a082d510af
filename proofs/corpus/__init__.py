"""Counterexamples as data files with expected verdicts. The paper's are in `cases/`."""
