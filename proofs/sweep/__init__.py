"""Searches many instances for counterexamples, and shrinks those that it finds."""
