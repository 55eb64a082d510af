"""Has Coq confirm that each theorem is the one stated, rests on no axiom, and is applied in an example."""

import re
from collections.abc import Iterable, Sequence

from proofs.coq.compiler import Compiler
from proofs.coq.errors import Unproved, Unusable
from proofs.coq.installation import ADVICE, brief
from proofs.coq.pins import Pins
from proofs.coq.sources import LIBRARY, Theorem

NO_ASSUMPTIONS = "Closed under the global context"

_OPENING = """\
(* Each theorem has the type of its statement, and has an example without premises. The proof of that example is
   written to a .out file, where the theorem's name must occur. The last line lists every axiom behind any of them. *)
From {library} Require {modules}.
Set Printing Depth 1000000.
Ltac no_premise := lazymatch goal with
  | |- forall _ : ?A, _ => lazymatch type of A with Prop => fail "its example assumes" A | _ => intro; no_premise end
  | |- let _ := _ in _ => intro; no_premise
  | _ => idtac
  end.
"""
_THEOREM = """
Definition {t.name}_checked := let _ := @{t.proved_in}.{t.name}_holds : {t.stated_in}.{t.name} in
  let _ := @{t.applied_in}.{t.name}_example in tt.
Goal True. let T := type of @{t.applied_in}.{t.name}_example in assert T; [no_premise|]. Abort.
Redirect "{t.name}_example" Print {t.applied_in}.{t.name}_example.
"""


def audit_script(theorems: Sequence[Theorem]) -> str:
    """Return a Coq file that compiles, and prints `NO_ASSUMPTIONS`, if the theorems are proved as they are stated."""
    modules = sorted({module for theorem in theorems for module in theorem.modules})
    everything = "".join(f"  let _ := {theorem.name}_checked in\n" for theorem in theorems)
    return "".join(
        [
            _OPENING.format(library=LIBRARY, modules=" ".join(modules)),
            *(_THEOREM.format(t=theorem) for theorem in theorems),
            f"\nDefinition all_checked :=\n{everything}  tt.\nPrint Assumptions all_checked.\n",
        ]
    )


def audit(compiler: Compiler, names: Iterable[str]) -> dict[str, Unproved]:
    """Return why each named theorem is not accepted, with no entry for those that are. No audit is ever cached."""
    failures, built = {}, []
    for name in dict.fromkeys(names):
        try:
            compiler.installation()
            theorem = compiler.sources.theorem(name)
            Pins(compiler.sources).confirm(theorem)
            compiler.build(theorem.modules)
            built.append(theorem)
        except Unproved as failure:
            failures[name] = failure
    return failures | (_audit_together(compiler, built) if built else {})


def _audit_together(compiler: Compiler, theorems: Sequence[Theorem]) -> dict[str, Unproved]:
    """Loading mathcomp takes seconds, so one script serves all. If it fails, halving finds those at fault."""
    try:
        done = compiler.run("Audit", audit_script(theorems))
    except Unproved as failure:
        return {theorem.name: failure for theorem in theorems}
    if not done.returncode and done.stdout.strip() == NO_ASSUMPTIONS:
        unused = (theorem.name for theorem in theorems if not _example_uses(compiler, theorem))
        return {name: Unproved(f"the proof of {name}_example does not use {name}_holds") for name in unused}
    if half := len(theorems) // 2:
        return _audit_together(compiler, theorems[:half]) | _audit_together(compiler, theorems[half:])
    name = theorems[0].name
    if done.returncode and not (found := compiler.installation()).tested:
        return {name: Unusable(f"{found.program} is {found}, which fails the audit: {brief(done.stderr)}. {ADVICE}")}
    if done.returncode:
        return {name: Unproved(f"Coq does not accept {name} as stated: {brief(done.stderr)}")}
    return {name: Unproved(f"Coq's proof of {name} rests on assumptions: {brief(done.stdout)}")}


def _example_uses(compiler: Compiler, theorem: Theorem) -> bool:
    term = (compiler.folder / f"{theorem.name}_example.out").read_text(encoding="utf-8", errors="replace")
    return re.search(rf"\b{theorem.proved_in}\.{theorem.name}_holds(?![\w'])", term) is not None
