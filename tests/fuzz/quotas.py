"""Solve seeded random quota instances with ties, pools and priorities together. Any status but `holds` is a failure.

Usage: python -m tests.fuzz.quotas COUNT [--without-newton]
"""

import random
import sys
import time

import certify
from exact.mechanisms.planning import clearing, newton
from tests import generate
from tests.exact.test_planning import largest_deviation


def main(count):
    pivoted, ever_closer = set(), clearing.ever_closer

    def counting(market, start):
        pivoted.add(seed)
        yield from ever_closer(market, start)

    clearing.ever_closer = counting
    for seed in range(count):
        document = generate.quotas(random.Random(seed), tangled=True)
        for method in ("planning", "auto") if seed % 5 == 0 else ("planning",):
            result = certify.solve(document, method=method)
            if result.status != "holds" or result.method == "search" or largest_deviation(document, result) >= 1:
                raise SystemExit(f"seed {seed}, {method}: {result.status} by {result.method}")
    print(f"All {count:,} hold, in {time.process_time():.0f} s of CPU time. {len(pivoted):,} needed pivoting.")


if __name__ == "__main__":
    if "--without-newton" in sys.argv:
        newton._STEPS = 0
    main(int(sys.argv[1]))
