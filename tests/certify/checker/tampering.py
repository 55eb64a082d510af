"""Random changes to valid certificates. Whatever either checker still accepts is compared with brute force.

python -m tests.certify.checker.tampering COUNT [SEED]
"""

import json
import random
import sys
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

import certify
from certify import plain_checker
from certify.checker.draw import receipt_for
from certify.checker.reading import Rejected
from certify.checker.verify import FORMATS, PROMISES, PROPERTIES, verify
from certify.option_values import DEFAULT_PROPERTIES
from tests import generate
from tests.certify.checker.fixtures import VALID, edited
from tests.certify.checker.promised import mixture, under_quotas, written
from tests.truth import Truth, number

ONLY_FORMAT_1 = ("sd-proportional", "necessarily-efficient")
STATUSES = ("holds", "fails", "undecided", "none-exists")
ODD_VALUES = (None, True, False, 0, -1, "", "enumerate", "marginals", "nobody", [], {}, [[]], [{}], "1/0", 10**30)


def produced(rng, with_rules=False):
    """What fairlot writes about one random instance: a solution, and the claims about two lotteries and a matrix."""
    while True:
        instance = instance_with_rules(rng) if with_rules else generate.instance(rng, items=rng.randint(2, 4))
        if (truth := Truth(instance)).assignments:
            break
    outcomes = generate.lottery(rng, truth)
    matrix = truth.marginals(outcomes)
    matrix[rng.choice(truth.agents)][rng.choice(list(truth.supply))] = Fraction(rng.randint(-1, 5), 4)
    results = [certify.certify(instance, {"marginals": matrix}, properties=["feasible"]), certify.solve(instance)]
    left_out = {*PROMISES, *(ONLY_FORMAT_1 if with_rules else ())}
    asked = [[title] for title in PROPERTIES if title not in left_out] + [DEFAULT_PROPERTIES]
    for lottery in (outcomes, list(results[1].lottery)):
        results += [certify.certify(instance, generate.as_document(lottery), properties=titles) for titles in asked]
    results.append(certify.certify(instance, generate.as_document(outcomes[1:])))
    return [result.certificate.decode() for result in results]


def produced_in_format_3(rng):
    """The claims about three lotteries under quotas, with the marginals of the first as the baseline."""
    document, outcomes = under_quotas(rng)
    truth = Truth(document)
    asked = [["no-justified-envy"], ["no-worse-off"], ["sd-efficient", "sd-envy-free", *sorted(PROMISES)]]
    if not (truth.levels[1:] or any(least for _, least in truth.floors) or any(truth.least.values())):
        asked += [[title] for title in ONLY_FORMAT_1]
    lotteries = outcomes, generate.lottery(rng, truth), mixture(rng, truth)
    baseline = truth.marginals(outcomes)
    return [json.dumps(written(document, each, titles, baseline)[0]) for each in lotteries for titles in asked]


def instance_with_rules(rng):
    """Floors go with nested caps, and priorities with any constraints."""
    if rng.random() < 0.3:
        return generate.with_priorities(rng, generate.instance(rng, rng.choice((2, 3)), rng.randint(2, 4)))
    return generate.with_rules(rng)


def places(owner):
    """Every value inside a document, as its owner and its key there."""
    for key in owner if isinstance(owner, dict) else range(len(owner)):
        yield owner, key
        if isinstance(owner[key], dict | list):
            yield from places(owner[key])


def copied(value):
    return json.loads(json.dumps(value))


def as_number(value):
    try:
        return None if isinstance(value, bool) else number(value)
    except (TypeError, ValueError, ZeroDivisionError):
        return None


def change_within(rng, document, section, original):
    """Change one value to another of its sort: a number, a name, a list or an object."""
    everywhere = list(places(document[section])) if isinstance(document[section], dict | list) else []
    owner, key = rng.choice(everywhere or [(document, section)])
    value = owner[key]
    sorts = [list(original["instance"]["agents"]), list(original["instance"]["items"])]
    akin = next((sort for sort in sorts if value in sort), None)
    if rng.random() < 0.06:
        owner[key] = copied(rng.choice(ODD_VALUES))
    elif rng.random() < 0.12 and owner is not document:
        del owner[key]
    elif rng.random() < 0.3 and (keys := next((sort for sort in sorts if key in sort), None)):
        owner[rng.choice(keys)] = owner.pop(key) if rng.random() < 0.5 else copied(value)
    elif isinstance(value, bool):
        owner[key] = rng.choice((not value, None))
    elif akin:
        owner[key] = rng.choice(akin)
    elif (x := as_number(value)) is not None:
        tiny = Fraction(1, 10**40)
        x = rng.choice((-x, 0, x + 1, x - 1, x + 1, x - 1, 2 * x, x / 2, x + tiny, x - tiny))
        owner[key] = int(x) if x.denominator == 1 else str(x)
    elif isinstance(value, list):
        change_list(rng, value, rng.choice(sorts[1]))
    elif isinstance(value, dict) and rng.random() < 0.5:
        item = rng.choice(sorts[1])
        extras = ({item: rng.randint(-1, 3)}, {rng.choice(sorts[0]): rng.choice(([item], {item: rng.randint(-1, 3)}))})
        value.update(rng.choice(extras))
    else:
        others = [other[k] for other, k in everywhere if type(other[k]) is type(value)]
        owner[key] = copied(rng.choice(others or ODD_VALUES))


def change_list(rng, entries, item):
    way = rng.randrange(5) if entries else 4
    i, j = (rng.randrange(len(entries) or 1) for _ in range(2))
    if way == 0:
        del entries[i]
    elif way == 1:
        del entries[i:]
    elif way == 2:
        entries.insert(j, copied(entries[i]))
    elif way == 3:
        entries[i], entries[j] = entries[j], entries[i]
    else:
        entries.insert(i, item)


def change_lottery(rng, document, original):
    """Keep it feasible, so that the evidence alone stands between a changed lottery and a verdict."""
    truth = truth_of(json.dumps(original["instance"]))
    pick = {who: sorted(bundle) for who, bundle in rng.choice(truth.assignments).items()}
    part = rng.choice((1, Fraction(1, 2), Fraction(1, 7), Fraction(1, 10**40)))
    kept = [e | {"probability": str(number(e["probability"]) * (1 - part))} for e in original["lottery"] if part != 1]
    document["lottery"] = [*copied(kept), {"probability": str(part), "changes": pick}]


def change_instance(rng, document, original):
    instance = document["instance"] = copied(original["instance"])
    items = list(instance["items"])
    agent = instance["agents"][rng.choice(list(instance["agents"]))]
    way = rng.randrange(8 if original["format"] != FORMATS[0] or rng.random() < 0.1 else 4)
    if way == 0:
        agent["ranking"] = generate.ranking(rng, items, ties=True, short=True)
    elif way == 1:
        rng.choice((agent, instance))["constraints"] = generate.constraints(rng, items)
    elif way == 2:
        supplies = instance["items"] if isinstance(instance["items"], dict) else dict.fromkeys(items, 1)
        instance["items"] = supplies | {rng.choice(items): rng.randint(0, 3)}
    elif way == 3:
        instance["pools"] = [{"items": generate.some(rng, items), "max": rng.randint(0, 3)}]
    elif way == 4:
        floors = instance.get("floors") or [{}]
        floors[rng.randrange(len(floors))] = {"items": generate.some(rng, items), "min": rng.randint(0, 2)}
        instance["floors"] = floors
    elif way == 5:
        agent["min"] = rng.randint(0, 2)
    elif way == 6:
        agent["priority"] = rng.choice((0, 1, -2, 2))
    else:
        document["format"] = rng.choice([other for other in FORMATS if other != original["format"]])


def change_claim(rng, document, original, siblings):
    """Evidence that is good for another lottery or another property, or the opposite verdict."""
    claims = document["claims"] = copied(original["claims"])
    title = list(claims)[-1]
    way = rng.randrange(3)
    if way == 0:
        claims.update(json.loads(rng.choice(siblings))["claims"])
    elif way == 1:
        claims[rng.choice(PROPERTIES)] = claims[title] if title == "feasible" else claims.pop(title)
    else:
        claims[title] = {"holds": not claims[title]["holds"]}


def status_due(document):
    if question := document.get("existence"):
        if question["refutation"] is None:
            infeasible = document["format"] != FORMATS[0] and document["claims"]["feasible"]["holds"] is False
            return "fails" if infeasible else "undecided"
        return "none-exists" if question["property"] == "sd-envy-free" else "fails"
    answers = [claim["holds"] for claim in document["claims"].values()]
    return "fails" if False in answers else "undecided" if None in answers else "holds"


def tampered(rng, text, siblings):
    original, document = json.loads(text), json.loads(text)
    subject = "lottery" if "lottery" in document else "marginals"
    evidence = "existence" if "existence" in document else "claims"
    sections = [evidence, evidence, evidence, "instance", subject, *["baseline"] * ("baseline" in document)]
    while document == original:
        for _ in range(rng.choice((1, 1, 1, 2, 2, 3))):
            way = rng.random()
            if way < 0.7:
                change_within(rng, document, rng.choice(sections), original)
            elif way < 0.8:
                change_instance(rng, document, original)
            elif way < 0.9 and subject == "lottery":
                change_lottery(rng, document, original)
            else:
                change_claim(rng, document, original, siblings)
    try:
        document["status"] = status_due(document) if rng.random() < 0.97 else rng.choice(STATUSES)
    except (AttributeError, KeyError, TypeError):
        document["status"] = rng.choice(STATUSES)
    return document


@lru_cache(maxsize=2_000)
def truth_of(instance):
    return Truth(json.loads(instance))


def outcomes_of(entries):
    given = {}
    return [(number(entry["probability"]), given := given | entry["changes"]) for entry in entries]


@lru_cache(maxsize=20_000)
def brute_force(instance, question, odds="null", baseline="null"):
    truth, odds = truth_of(instance), json.loads(odds)
    if odds is None:
        return truth.some_proportional() if question == "sd-proportional" else truth.some_efficient_and_envy_free()
    if isinstance(odds, dict):
        return truth.induced(odds)
    return truth.has(question, outcomes_of(odds), json.loads(baseline))


def confirm_verdicts(document, verdicts):
    instance, odds = json.dumps(document["instance"]), document.get("lottery", document.get("marginals"))
    for title, holds in verdicts.items():
        assert holds is document["claims"][title]["holds"]
        if holds is not None:
            assert title == "feasible" or (
                isinstance(odds, list) and brute_force(instance, "feasible", json.dumps(odds))
            )
            assert brute_force(instance, title, json.dumps(odds), json.dumps(document.get("baseline"))) is holds


def confirm(document, verified):
    """Everything that the fast checker reports must be what the document says, and true."""
    instance, odds = json.dumps(document["instance"]), document.get("lottery", document.get("marginals"))
    verdicts = {title: claim["holds"] for title, claim in document["claims"].items()}
    assert (verified.verdicts, verified.status, document["status"]) == (verdicts, *[status_due(document)] * 2)
    confirm_verdicts(document, verdicts)
    decided = verdicts.get("sd-envy-free") is not None
    assert verified.max_envy == (brute_force(instance, "max-envy", json.dumps(odds)) if decided else None)
    if isinstance(odds, list):
        assert verified.marginals == truth_of(instance).marginals(outcomes_of(odds))
    if "baseline" in document:
        rows = ((who, document["baseline"].get(who, {})) for who in document["instance"]["agents"])
        assert verified.baseline == {who: {e: number(x) for e, x in row.items() if number(x)} for who, row in rows}
    question = document.get("existence")
    assert verified.impossible == (question["property"] if question and question["refutation"] else None)
    assert not verified.impossible or not brute_force(instance, verified.impossible)


def by_both(data):
    """What the fast checker verifies and what the plain one proves; None if nothing. The two must agree."""
    try:
        verified = verify(data, seconds=10)
    except Rejected:
        verified = None
    try:
        plain = plain_checker.Certificate(data)
    except plain_checker.Beyond:
        return verified, None
    except plain_checker.Rejected:
        assert not verified
        return None, None
    assert verified and (plain.verdicts, plain.status) == (verified.verdicts, verified.status)
    if plain.lottery.feasible:
        drawn = {who: set(items) for who, items in plain.lottery.draw(verified.sha256, "s").items() if items}
        assert drawn == {who: set(items) for who, items in receipt_for(verified, "s")["assignment"].items()}
    return verified, plain.verdicts


def judge(document):
    """Whether the fast checker accepts it, and whether the plain one does."""
    verified, verdicts = by_both(json.dumps(document).encode())
    if verified:
        confirm(document, verified)
    return bool(verified), bool(verdicts)


def kind_of(document):
    if "existence" in document:
        return f"existence of {document['existence']['property']}"
    title, claim = [(t, c) for t, c in document["claims"].items() if c["holds"] is not None or t == "feasible"][-1]
    return f"{'matrix' if 'marginals' in document else title}: {json.dumps(claim['holds'])}"


def trial(rng, texts, count):
    """By kind and format: how many were tried, and how many passed each checker. A false claim or a crash ends it."""
    tried, fast, plain = Counter(), Counter(), Counter()
    kinds = [(kind_of(document), document["format"]) for document in map(json.loads, texts)]
    for k in rng.choices(range(len(texts)), k=count):
        document = tampered(rng, texts[k], texts)
        try:
            passed = judge(document)
        except Exception as error:
            error.add_note(json.dumps(document))
            raise
        for counter, step in zip((tried, fast, plain), (1, *passed), strict=True):
            counter[kinds[k]] += step
    return tried, fast, plain


def main(count, seed="0"):
    """Rounds of 2,000: 400 from the fixtures, and 400 for each of four new instances, two of them in format 3."""
    fixtures = [json.dumps(edited(name)) for name in VALID]
    totals = tried, fast, plain = Counter(), Counter(), Counter()
    with suppress(KeyboardInterrupt):  # Ctrl-C ends the run, and the table has the rounds that were finished
        for k in range(int(count) // 2000):
            rng = random.Random(f"{seed} {k}")
            fresh = [produced(rng), produced(rng, True), produced_in_format_3(rng), produced_in_format_3(rng)]
            for counters in [trial(rng, texts, 400) for texts in [fixtures, *fresh]]:
                for total, more in zip(totals, counters, strict=True):
                    total.update(more)
            print(f"{tried.total():,} tried", file=sys.stderr)
    for kind in [*sorted({kind for kind, _ in tried}), "all"]:
        keys = [[key for key in tried if kind in (key[0], "all") and key[1] == form] for form in FORMATS]
        cells = [sum(tried[key] for key in part) for part in keys]
        cells += [sum(total[key] for part in keys for key in part) for total in (fast, plain)]
        print(f"| {kind} | {' | '.join(f'{cell:,}' for cell in cells)} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
