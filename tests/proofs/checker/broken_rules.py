"""Breaks one rule at a time in the proved checker's code, and requires that Coq then rejects a proof.

python -m tests.proofs.checker.broken_rules

The broken definition must itself be well typed. As a control, a change to an unproved search must still build.
"""

import re
import sys
from contextlib import closing
from math import inf

from proofs.cache import Cache
from proofs.coq.compiler import Compiler, Rejected
from proofs.coq.sources import Sources

# The fault, the module, a piece of its code, and what replaces that piece.
BROKEN = [
    ("A cap allows one more", "Constraints", "(count scope b) <=? most)", "(count scope b) <=? most + 1)"),
    ("A budget is doubled", "Constraints", "get costs e) b <=? room)", "get costs e) b <=? room * 2)"),
    ("Conflicts bind no one", "Constraints", "~~ paired e f) b b)", "~~ paired e f) b [::])"),
    ("A bundle need only meet a set", "Constraints", "=> all listed b) maximal", "=> has listed b) maximal"),
    ("A loop is no cycle", "Forests", "1 - only (eqn ends.2 v) 1", "1 + only (eqn ends.2 v) 1"),
    ("Vectors are not reduced", "Elimination", "(fun w => eliminate k v (reduce w)) rest", "reduce rest"),
    ("Caps that cross are kept", "Trimming", "if all (encloses c) chain then", "if has (encloses c) chain then"),
    ("The search skips a branch", "BestBundle", "search fuel held weight rest found\n", "found\n"),
    ("Pools are dropped", "Prepared", "| pool <- pool_list c]", "| pool <- behead (pool_list c)]"),
    ("Floors are dropped", "Prepared", "| floor <- floor_list c]", "| floor <- behead (floor_list c)]"),
    ("A minimum is ignored", "Prepared", "(Z.of_N (minimum c i) <=? Z.of_nat", "(0 <=? Z.of_nat"),
    ("Probabilities may sum to less than 1", "Replay", "(if left =? 0 then", "(if 0 <=? left then"),
    ("A probability may be negative", "Replay", "(w =? 0) || (0 <? w)", "(w <=? 0) || (0 <? w)"),
    ("An entry gets a ticket too many", "Draw", "if ticket <? w then", "if ticket <=? w then"),
    ("A price may be negative", "Welfare", "all (fun x => 0 <=? x.2) priced", "true"),
    ("The bound is rounded the wrong way", "Welfare", "<? scale * (most + 1)", "<=? scale * (most + 1)"),
    ("Utilities need not fall", "Welfare", "sorted Z.gtb (rcons (get", "sorted Z.geb (rcons (get"),
    ("A priority needs no proof", "Welfare", "lowest l =? priority c i", "lowest l <=? priority c i"),
    ("Envy of an equal priority is ignored", "Coveting", "| priority c j <=? level]", "| priority c j <? level]"),
    ("Her whole list is not a top set", "Coveting", "k <- depth (who i) :: [seq", "k <- [seq"),
    ("The bound on envy forgets an item", "Coveting", "under_peaks U (room - D) rest", "under_peaks U room rest"),
    ("The baseline is not scaled", "Guarantees", "D * amount x.1 promised", "amount x.1 promised"),
    ("A swap justifies no envy", "Guarantees", "(odds (s j) f <? D)", "(odds (s j) f <? 0)"),
    ("A trade may harm someone", "Trades", "&& ~~ has (not_above c x.1) losers", ""),
    ("A leaf need not be strict", "Trades", "(most <? 0) ||", "(most <=? 0) ||"),
    ("An equal assignment counts as better", "Listing", "&& ~~ all2 Z.leb more less", ""),
    ("Crossing pools may use marginals", "Shares", ":= all_nest (limits c) &&", ":= true &&"),
    ("An unchecked refutation passes", "Checker", "complete c who listed && refutes", "true && refutes"),
]
HARMLESS = ("Coveting", "get finish f <=? get finish e", "get finish e <=? get finish f")


def edited_sources(module, old, new):
    sources = Sources()
    assert old in sources.texts[module], f"{module}.v no longer has {old!r}"
    sources.texts[module] = sources.texts[module].replace(old, new, 1)
    return sources


def failing_lemma(module, old, new):
    """Return the name of the lemma whose proof Coq rejects after the edit, or None if the theorem still builds."""
    sources = edited_sources(module, old, new)
    with closing(Compiler(sources, inf, Cache())) as compiler:
        try:
            compiler.build(["Checker"])
        except Rejected as error:
            file, line = re.search(r'File "\./(\w+)\.v", line (\d+)', error.output).groups()
            before = "\n".join(sources.texts[file].splitlines()[: int(line)])
            opening = re.findall(r"^(?:Lemma|Let|Theorem|Example|Definition|Fixpoint) (\w+)|(Proof)\.", before, re.M)
            assert opening[-1][1], f"the edit of {module}.v is not well typed: {error.output}"
            return f"{file}.{opening[-2][0]}"
    return None


def main():
    survivors = 0
    for fault, *edit in BROKEN:
        lemma = failing_lemma(*edit)
        survivors += lemma is None
        print(f"{fault}: {f'the proof of {lemma} fails' if lemma else 'EVERY PROOF PASSES'}", flush=True)
    control = failing_lemma(*HARMLESS)
    print(f"Another order of the items: {f'THE PROOF OF {control} FAILS' if control else 'every proof passes'}")
    return bool(survivors or control)


if __name__ == "__main__":
    sys.exit(main())
