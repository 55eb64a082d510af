"""Compare `--baseline` and `--aim best` with brute force on small instances: python -m tests.fuzz.promises COUNT."""

import sys
from collections import Counter

from tests.exact.test_promises import assert_best_is_the_strongest, assert_keeps_a_baseline, satisfiable

if __name__ == "__main__":
    promises = Counter()
    for rng, document, truth in satisfiable(range(1000, 1000 + int(sys.argv[1]))):
        print(document, file=sys.stderr)  # the last one printed is the one that failed
        assert_keeps_a_baseline(rng, document, truth)
        promises[assert_best_is_the_strongest(document, truth)] += 1
    print(dict(promises))
