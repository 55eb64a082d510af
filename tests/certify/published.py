"""Small certificates of every status, for the tests of the draw, the report and the exported checker."""

import json
from functools import cache

import certify

ONE_EACH = [{"type": "cap", "max": 1}]
RIVALS = {
    "items": ["day", "night"],
    "constraints": ONE_EACH,
    "agents": {"ann": {"ranking": ["day", "night"]}, "bo": {"ranking": ["day", "night"]}},
}
OPPOSITES = RIVALS | {"agents": {"ann": {"ranking": ["day", "night"]}, "bo": {"ranking": ["night", "day"]}}}
THEOREM_5 = {
    "items": list("abcde"),
    "constraints": [{"type": "cap", "items": list("abc"), "max": 1}],
    "agents": {str(i): {"ranking": list(order)} for i, order in enumerate(["dabce", "dbeac", "adebc"], 1)},
}
STRAIGHT, CROSSED = {"ann": ["day"], "bo": ["night"]}, {"ann": ["night"], "bo": ["day"]}
AWKWARD_NAMES = [
    "<script>document.title='run'</script>",
    "</script><!--<img src=x>",
    "=1+1",
    "__proto__",
    'O"Neil, &amp;',
    "007",
    "Мария",
    "山田\u3000太郎",
    "علی\u200cرضا",
]


def lottery(*outcomes):
    return {"lottery": [{"probability": odds, "assignment": given} for odds, given in outcomes]}


def written(instance, entries, status="holds", **claims):
    """A certificate written without the solver. An entry is a probability and the changes."""
    document = {
        "format": "fairlot-certificate/1",
        "status": status,
        "instance": instance,
        "lottery": [{"probability": odds, "changes": changes} for odds, changes in entries],
        "claims": {"feasible": {"holds": True}} | {title.replace("_", "-"): claim for title, claim in claims.items()},
    }
    return json.dumps(document).encode()


def with_names(names):
    """Each person has an item of the same name, which they like least and get, so there is envy and a trade."""
    agents = {who: {"ranking": names[k + 1 :] + names[: k + 1]} for k, who in enumerate(names)}
    instance = {"items": names, "constraints": ONE_EACH, "agents": agents}
    return certify.certify(instance, lottery((1, {who: [who] for who in names}))).certificate


_MAKERS = {
    "holds": lambda: certify.solve(RIVALS).certificate,
    "fails": lambda: certify.certify(OPPOSITES, lottery(("1/4", STRAIGHT), ("3/4", CROSSED))).certificate,
    "infeasible": lambda: certify.certify(RIVALS, lottery(("1/3", STRAIGHT), ("1/3", CROSSED))).certificate,
    "matrix": lambda: certify.certify(RIVALS, {"marginals": {"ann": {"day": 1}, "bo": {"day": "1/2"}}}).certificate,
    "none-exists": lambda: certify.solve(THEOREM_5).certificate,
    "undecided": lambda: written(RIVALS, [(1, STRAIGHT)], "undecided", sd_envy_free={"holds": None}),
    "rejected": lambda: written(RIVALS, [(1, STRAIGHT)], sd_envy_free={"holds": True}),
    "awkward": lambda: with_names(AWKWARD_NAMES),
}
KINDS = list(_MAKERS)


@cache
def certificate(kind):
    return _MAKERS[kind]()


def saved(folder, content):
    """`content` is one of KINDS, or the bytes of a certificate."""
    path = folder / "certificate.json"
    path.write_bytes(certificate(content) if isinstance(content, str) else content)
    return path
