"""The statements of the paper, its counterexamples, and sweeps for new ones."""
