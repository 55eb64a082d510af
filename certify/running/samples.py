"""When a large sample of runs may be certified by its tally, which is thousands of times smaller."""

from exact.model.evidence import Holds
from exact.model.instance import Instance
from exact.model.lottery import Lottery
from exact.properties.feasibility import feasibility

_MOST_KEPT = 100_000  # runs times people. `check --lottery` must accept what was certified, so this may never grow.


def is_told_by_tally(instance: Instance, sample: Lottery) -> bool:
    """Return whether the sample is large, and every feasible lottery with its odds has its verdicts, ex post aside.

    That is so if each run is feasible and everyone has the same constraints: anyone could then keep all that she lists
    of another's bundle, so envy depends on the odds alone. Under matroids such a lottery is also quick to find.
    """
    if len(sample.entries) * sample.size <= _MOST_KEPT or instance.constraints_differ or not instance.is_matroidal:
        return False
    return isinstance(feasibility(instance, sample), Holds)
