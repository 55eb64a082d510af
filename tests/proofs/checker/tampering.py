"""The altered certificates of tests/certify/checker/tampering.py, given to all three checkers.

python -m tests.proofs.checker.tampering PROGRAM COUNT [SEED]
"""

import json
import random
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.certify.checker import tampering
from tests.certify.checker.fixtures import VALID, edited
from tests.proofs.checker.running import COVERED, answer, confirm_agreement


def judge(program, path, document):
    """Return how the proved checker's answer compares with the fast one's. Raise if it says anything false."""
    data = json.dumps(document).encode()
    path.write_bytes(data)
    verified, _ = tampering.by_both(data)
    found = confirm_agreement(program, path, verified) if verified else answer(program, path)
    if found.status == "rejected":
        return "Both reject"
    tampering.confirm_verdicts(document, dict.fromkeys(found.proved, True))
    assert not found.none_exists or not tampering.brute_force(json.dumps(document["instance"]), "sd-envy-free")
    if verified:
        return "Both accept, and make the same draw" if found.draw else "Both accept; no feasibility is claimed"
    assert found.status != "holds", "it passes a certificate that the fast checker rejects"
    if ": not checked" in found.text or "marginals" in document:
        return "The fast one rejects; the proved one names a part that it does not check"
    return "The fast one rejects; the proved one proves true things and does not say holds"


def covered(text):
    """Whether the proved checker checks every claim of this certificate."""
    document = json.loads(text)
    claims = all(title in COVERED and claim["holds"] for title, claim in document["claims"].items())
    return document["status"] == "none-exists" or (claims and "existence" not in document)


def trial(program, path, rng, texts, count):
    """Four in five trials start from a certificate that is covered, since the others test little of the program."""
    outcomes, favoured = Counter(), list(filter(covered, texts)) or texts
    for _ in range(count):
        document = tampering.tampered(rng, rng.choice(favoured if rng.random() < 0.8 else texts), texts)
        try:
            outcomes[judge(program, path, document)] += 1
        except Exception as error:
            error.add_note(json.dumps(document))
            raise
    return outcomes


def main(program, count, seed="0"):
    """Rounds of 1,000: 400 from the fixtures, and 200 for a new instance in each format."""
    fixtures, outcomes = [json.dumps(edited(name)) for name in VALID], Counter()
    with TemporaryDirectory() as folder:
        path = Path(folder, "altered.json")
        for k in range(int(count) // 1000):
            rng = random.Random(f"{seed} {k}")
            outcomes += trial(program, path, rng, fixtures, 400)
            for texts in tampering.produced(rng), tampering.produced(rng, True), tampering.produced_in_format_3(rng):
                outcomes += trial(program, path, rng, texts, 200)
    for outcome, times in outcomes.most_common():
        print(f"| {outcome} | {times:,} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
