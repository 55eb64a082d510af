"""Writing evidence as a certificate. docs/certificate.md specifies the format."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from certify.checker.verify import FORMATS, PROMISES
from exact.model import evidence as ev
from exact.model.constraints import Bundle
from exact.model.instance import Instance, Row
from exact.model.lottery import Lottery
from exact.model.numbers import as_text
from exact.properties.decide import Verdicts

Json = Any
Refutation = ev.NoneEnvyFree | ev.NoneProportional


def certificate(
    instance: Instance,
    embedded: Json,
    subject: Lottery | Sequence[Row],
    verdicts: Verdicts,
    existence: tuple[str, Refutation | None] | None = None,
    *,
    baseline: Sequence[Row] | None = None,
) -> bytes:
    """Return the certificate, in the lowest format that can express it.

    `existence` names a property that no lottery found has, with the proof that none can, if there is one. `baseline`
    holds the odds that `no-worse-off` compares with.
    """
    promises = PROMISES & {*verdicts, *(existence or ())[:1]}
    version = 3 if promises or baseline is not None else 2 if instance.has_rules else 1
    writer = _Writer(instance, version)
    claims = {name: writer.claim(verdict) for name, verdict in verdicts.items()}
    answers = [claim["holds"] for claim in claims.values()]
    status = "fails" if False in answers else "undecided" if None in answers else "holds"
    body: dict[str, Json] = {"claims": claims}
    if existence:
        aim, proof = existence
        body["existence"] = {"property": aim, "refutation": proof and writer.refutation(proof)}
        status = "undecided" if not proof else "none-exists" if aim == "sd-envy-free" else "fails"
        if version > 1 and not proof and claims["feasible"]["holds"] is False:
            status = "fails"
    odds = {"lottery": writer.lottery(subject)} if isinstance(subject, Lottery) else {"marginals": writer.rows(subject)}
    if baseline is not None:
        odds["baseline"] = writer.rows(baseline)
    sections = {"format": FORMATS[version - 1], "status": status, "instance": embedded, **odds, **body}
    lines = (f'"{key}":{json.dumps(value, separators=(",", ":"))}' for key, value in sections.items())
    return ("{" + ",\n".join(lines) + "}\n").encode()


class _Writer:
    """Puts names in the place of numbers. A top set is named by one of its worst items."""

    def __init__(self, instance: Instance, version: int) -> None:
        self.instance, self.version = instance, version
        self.names = [agent.name for agent in instance.agents]

    def bundle(self, bundle: Bundle) -> list[str]:
        return [self.instance.items[item] for item in sorted(bundle)]

    def top(self, i: int, tier: int) -> str:
        return self.instance.items[self.instance.agents[i].tiers[tier][0]]

    def place(self, i: int, tier: int) -> Json:
        return {"agent": self.names[i], "top": self.top(i, tier)}

    def lottery(self, lottery: Lottery) -> Json:
        return [
            {"probability": as_text(odds), "changes": {self.names[i]: self.bundle(b) for i, b in changes.items()}}
            for odds, changes in lottery.entries
        ]

    def rows(self, rows: Sequence[Mapping[int, Any]]) -> Json:
        items = self.instance.items
        named = zip(self.names, rows, strict=True)
        return {name: {items[e]: as_text(x) for e, x in sorted(row.items())} for name, row in named if row}

    def weights(self, weights: ev.Weights, base: int) -> Json:
        rows = []
        for agent, row in zip(self.instance.agents, weights, strict=True):
            last = agent.tier if agent.is_strict else [tier[0] for tier in agent.tiers]
            rows.append({item: weight - base for item, weight in zip(last, row, strict=False) if weight != base})
        return self.rows(rows)

    def prices(self, prices: ev.Prices) -> Json:
        items = self.instance.items
        node: Json = {"prices": {items[r]: as_text(p) for r, p in sorted(prices.of.items()) if p and r < len(items)}}
        others = [prices.of.get(r, 0) for r in range(len(items), len(self.instance.resources))]
        if pools := len(self.instance.pools):
            node["pools"] = [as_text(price) for price in others[:pools]]
        if self.instance.floors:
            node["floors"] = [as_text(-price) for price in others[pools:]]
        if prices.bonuses:
            node["mins"] = {self.names[i]: as_text(bonus) for i, bonus in prices.bonuses.items()}
        return node

    def bound(self, bound: ev.Bound) -> Json:
        if isinstance(bound, str):
            return bound
        return [
            self.prices(node)
            if isinstance(node, ev.Prices)
            else {"agent": self.names[node.agent], "item": self.instance.items[node.item]}
            for node in bound
        ]

    def claim(self, verdict: ev.Verdict | None) -> Json:
        return {"holds": isinstance(verdict, ev.Holds), **self.evidence(verdict)} if verdict else {"holds": None}

    def evidence(self, verdict: object) -> Json:
        match verdict:
            case ev.Separation(worth, bound):
                return {"worth": self.rows(worth), "bound": self.bound(bound)}
            case ev.Efficient(levels):
                proofs = [self.evidence(level) for level in levels]
                return {"levels": proofs} if self.version > 1 else proofs[0]
            case ev.Optimal(weights, bound):
                return {"weights": self.weights(weights, 1), "bound": self.bound(bound)}
            case ev.Dominated(better, i, tier):
                return {**self.place(i, tier), "better": self.lottery(better)}
            case ev.Envy(i, j, tier, own, theirs):
                return {**self.place(i, tier), "other": self.names[j], "own": as_text(own), "theirs": as_text(theirs)}
            case ev.ExPostEfficient(proofs):
                return {"proofs": [self.evidence(proof) for proof in proofs]}
            case ev.DominatedAssignment(entry, proof):
                return {"assignment": entry, "proof": self.evidence(proof)}
            case ev.NecessarilyEfficient(tree):
                return {"tree": [self.evidence(node) for node in tree]}
            case ev.Gains(i):
                return {"agent": self.names[i]}
            case ev.NoGain(weights, bound):
                return {"weights": self.weights(weights, 0), "bound": self.bound(bound)}
            case ev.Improvable(better, weights):
                return {"better": self.lottery(better), "weights": self.weights(weights, 1)}
            case ev.Proportional(hints):
                return {"prices": [self.place(*key) | self.prices(prices) for key, prices in hints.items()]}
            case ev.Share(i, tier, bundles):
                mixture = [{"probability": as_text(odds), "bundle": self.bundle(b)} for b, odds in bundles.items()]
                return {**self.place(i, tier), "bundles": mixture}
            case ev.PossibleEnvyFree(weights):
                return {"weights": self.weights(weights, 1)}
            case ev.NecessaryEnvy(i, swaps):
                return {"agent": self.names[i], "swaps": [self.evidence(swap) for swap in swaps]}
            case ev.Swap(j, probability, keeps):
                pairs = [[self.bundle(bundle), self.bundle(kept)] for bundle, kept in keeps.items()]
                return {"other": self.names[j], "probability": as_text(probability), "keeps": pairs}
            case ev.Unequal(i, j):
                return {"agent": self.names[i], "other": self.names[j]}
            case ev.WorseOff(i, tier, own, baseline):
                return {**self.place(i, tier), "own": as_text(own), "baseline": as_text(baseline)}
            case ev.JustifiedEnvy(i, j, tier):
                return {**self.place(i, tier), "other": self.names[j]}
            case ev.Trade(amounts, cases):
                return {"trade": [[label, as_text(x)] for label, x in amounts.items()], "cases": cases}
            case ev.Farkas(envy, rows):
                return {
                    "envy": [
                        [self.names[i], self.names[j], self.top(i, k), as_text(y)] for (i, j, k), y in envy.items()
                    ],
                    "rows": [[label, as_text(y)] for label, y in rows.items()],
                }
        return {}

    def refutation(self, proof: Refutation) -> Json:
        if isinstance(proof, ev.NoneProportional):
            shares = [{"weight": as_text(weight), "share": self.evidence(share)} for weight, share in proof.shares]
            return {"shares": shares, "bound": self.bound(proof.bound)}
        over: Json = "marginals"
        if proof.assignments is not None:
            over = [
                {self.names[i]: self.bundle(b) for i, b in enumerate(bundles) if b} for bundles in proof.assignments
            ]
        return {"over": over, "tree": [self.evidence(node) for node in proof.tree]}
