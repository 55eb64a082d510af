"""Solve seeded random quota instances with ties, pools and priorities together. Any status but `holds` is a failure.

Usage: python -m tests.fuzz.quotas COUNT [--floors] [--without-newton]

With --floors the instances have floors and minimums that can be met, and the promise is `no-justified-envy`.
"""

import random
import sys
import time
from itertools import count, islice

import certify
from exact.mechanisms.planning import clearing, newton
from tests import generate
from tests.exact.test_planning import largest_deviation
from tests.exact.test_planning_within_floors import checked, with_floors


def holds_without_floors(seed):
    document = generate.quotas(random.Random(seed), tangled=True)
    results = [certify.solve(document, method=method) for method in ["planning"] + ["auto"] * (seed % 5 == 0)]
    return all(r.status == "holds" and r.method != "search" and largest_deviation(document, r) < 1 for r in results)


def main(total, floors):
    pivoted, ever_closer = set(), clearing.ever_closer

    def counting(grid, start):
        pivoted.add(seed)
        yield from ever_closer(grid, start)

    clearing.ever_closer = counting
    for seed in islice((seed for seed in count() if not floors or with_floors(seed, 12, 9)), total):
        try:
            if not (checked(with_floors(seed, 12, 9)) == "holds" if floors else holds_without_floors(seed)):
                raise SystemExit(f"seed {seed} does not hold")
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    print(f"All {total:,} hold, in {time.process_time():.0f} s of CPU time. {len(pivoted):,} needed pivoting.")


if __name__ == "__main__":
    if "--without-newton" in sys.argv:
        newton._STEPS = 0
    main(int(sys.argv[1]), "--floors" in sys.argv)
