"""The statements of the paper, its counterexamples, and sweeps for new ones."""

from proofs.reductions import from_3dm, from_partition, to_matching, to_partition
from proofs.row import Row
from proofs.runner import prove
from proofs.sweep.api import SweepResult, run_sweep

__all__ = ["Row", "SweepResult", "from_3dm", "from_partition", "prove", "run_sweep", "to_matching", "to_partition"]
