"""Times the proved checker beside `fairlot check`, in processor time, on certificates that are given.

python benchmarks/proved.py PROGRAM CERT...
"""

import sys
from pathlib import Path

from bench import header, row
from measure import fairlot, measure


def main(program: str, *certificates: str) -> None:
    header("Certificate", "Proved", "Time", "`fairlot check`", "Ratio")
    for path in certificates:
        # It checks every claim that it covers, whichever is required.
        proved, fast = measure(program, path, "--require", "feasible"), fairlot("check", path)
        names = [line.partition(":")[0] for line in proved.output.splitlines() if line.split()[1:2] == ["proved"]]
        times = (f"{run.cpu_seconds:.2f} s" for run in (proved, fast))
        ratio = f"{proved.cpu_seconds / fast.cpu_seconds:.1f}"
        row(Path(path).stem, ", ".join(names) or f"nothing: exit {proved.code}", *times, ratio)


if __name__ == "__main__":
    main(*sys.argv[1:])
