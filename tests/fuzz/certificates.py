"""Coverage-guided fuzzing of the checker, from the files of tests/certificates. Needs `pip install atheris`.

    python -m tests.fuzz.certificates [SECONDS] [libFuzzer flags]

An input fails if it raises anything but Rejected or OutOfTime, takes ten seconds, or uses 2 GB. Half of the changes
are made to the bytes, and half to the JSON values, so that many inputs get past the syntax.
"""

import json
import random
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path


def main(seconds="600", *flags):
    import atheris

    with atheris.instrument_imports(include=["certify"]):
        from certify.checker.draw import receipt_for
        from certify.checker.reading import OutOfTime, Rejected
        from certify.checker.verify import verify
    from tests.certify.checker.fixtures import FOLDER
    from tests.certify.checker.tampering import ODD_VALUES, places

    def attempt(data):
        with suppress(Rejected, OutOfTime):
            receipt_for(verify(data, seconds=1), "seed")

    def change(data, size, seed):
        rng = random.Random(seed)
        if rng.random() < 0.5:
            with suppress(ValueError, TypeError, IndexError, RecursionError):
                document = json.loads(data)
                (owner, key), (source, other) = rng.choices(list(places(document)), k=2)
                owner[key] = rng.choice((source[other], source[other], rng.choice((*ODD_VALUES, "1e5000", 1.5))))
                return json.dumps(document).encode()[:size]
        return atheris.Mutate(data, size)

    folder = Path(tempfile.mkdtemp(prefix="fuzz-certificates-"))
    (corpus := folder / "corpus").mkdir()
    for path in FOLDER.glob("*/*.json"):
        shutil.copy(path, corpus)
    limits = [f"-max_total_time={seconds}", "-timeout=10", "-rss_limit_mb=2048", "-len_control=0"]
    words = [sys.argv[0], *limits, f"-artifact_prefix={folder}/", str(corpus), *flags]
    atheris.Setup(words, attempt, custom_mutator=change)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
