"""The statements of the paper, its counterexamples, and sweeps for new ones."""

from proofs.reductions import from_3dm, from_partition, to_matching, to_partition
from proofs.row import Row
from proofs.runner import prove

__all__ = ["Row", "from_3dm", "from_partition", "prove", "to_matching", "to_partition"]
