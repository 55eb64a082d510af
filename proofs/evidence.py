"""Completes the folder of `prove --out`, so that it can be cited, and checked again without fairlot."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from certify.files import make_folder, write_atomically
from certify.publishing.export import exported_checker
from proofs.cache import sha256
from proofs.coq import pins
from proofs.coq.audit import NO_ASSUMPTIONS, audit_script
from proofs.coq.errors import Unproved
from proofs.coq.sources import LIBRARY, Sources
from proofs.row import Row, as_json

CHECKSUMS = "SHA256SUMS"

_PAGE = """\
# Machine-checked statements on fair random assignment

The statements are from Kawase, Sumita and Yokoi, *Random Assignment of Indivisible Goods under Constraints* (IJCAI
2023, extended version), and from fairlot's manual. "Fair" means sd-efficient and sd-envy-free. A row is confirmed only
within its scope, and "all sizes" means that Coq checked it in this run. `report.json` holds the same as data.

To cite this folder, give the SHA-256 of `{checksums}`, which lists every other file of the run.

| About the run | Value |
|---|---|
{about}

## Checking it again

| What | How | Expect |
|---|---|---|
| The files | `sha256sum -c {checksums}` | `OK` for each |
| A query | Give the `.smt2` file to any SMT solver | The answer in its `:status` line |
| A certificate | `python3 checker.py FILE.cert.json` | Its verdicts, and never exit 4 (rejected) |
{coq}
SymPy's identities and the comparisons with fairlot's own methods leave no file.

## Statements

| Statement | Claim | Result | Scope |
|---|---|---|---|
{rows}
"""
_COQ_STEPS = f"""\
| The Coq proofs | In `coq`: `coq_makefile -f _CoqProject -o Makefile && make` | `{NO_ASSUMPTIONS}` at the end |
| What they state | Read the files in `coq/{pins.FILE_NAME}` | That they say what is claimed, by your judgement |
"""


def write_evidence(
    folder: Path,
    report: Mapping[str, Any],
    relied_on: Sequence[Row],
    sources: Sources,
    theorems: Mapping[str, Sequence[str]],
) -> None:
    """Write the Coq project, a checker, the report and the checksums beside the rows' queries and certificates.

    `theorems` names the Coq theorems of each row. No file that is written holds a path outside the folder.
    """

    def portable(row: Mapping[str, Any]) -> dict[str, Any]:
        files = [Path(file).relative_to(folder).as_posix() for file in row["files"]]
        return {**row, "files": files, "coq-theorems": theorems.get(row["name"], ())}

    asked, others = list(map(portable, report["statements"])), [portable(as_json(row)) for row in relied_on]
    project = _coq_project(sources, [name for names in theorems.values() for name in names])
    texts = {f"coq/{name}": text for name, text in project.items()} | {"checker.py": exported_checker()}
    hashes = {file: sha256((folder / file).read_bytes()) for row in (*asked, *others) for file in row["files"]}
    hashes |= {name: sha256(text) for name, text in texts.items()}
    whole = {**report, "statements": asked, "relied-on": others, "sha256": hashes}
    texts["report.json"] = f"{json.dumps(whole, indent=1, ensure_ascii=False)}\n"
    texts["REPORT.md"] = _page(whole, has_coq=bool(project))
    hashes = hashes | {name: sha256(text) for name, text in texts.items()}
    texts[CHECKSUMS] = "".join(f"{hashes[name]}  {name}\n" for name in sorted(hashes))
    for name, text in texts.items():
        make_folder((folder / name).parent)
        write_atomically(folder / name, text.encode())


def _coq_project(sources: Sources, names: Sequence[str]) -> dict[str, str]:
    """Return, by file name, all that Coq needs to audit these theorems. One whose files are missing is left out."""
    theorems = []
    files: dict[str, str] = {}
    for name in dict.fromkeys(names):
        with suppress(Unproved):
            theorem = sources.theorem(name)
            files |= {f"{module}.v": sources.texts[module] for module in sources.needed_for(theorem.modules)}
            theorems.append(theorem)
    if theorems:
        files["Audit.v"] = audit_script(theorems)
        files["_CoqProject"] = "\n".join([f"-Q . {LIBRARY}", "-arg -w -arg -all", *files, ""])
        with suppress(Unproved):
            files[pins.FILE_NAME] = pins.Pins(sources).text
    return files


def _page(report: Mapping[str, Any], *, has_coq: bool) -> str:
    coq = report["coq"] or {}
    about = {
        "Status": report["status"],
        "Sizes": "those of --deep" if report["deep"] else "the default",
        "Run": "fresh" if report["fresh"] else "with compiled proofs from an earlier run",
        **report["versions"],
        "Coq": coq.get("version", "not run"),
        "mathcomp": coq.get("mathcomp") or "unknown" if coq else "not run",
        f"SHA-256 of the statements (`coq/{pins.FILE_NAME}`)": coq.get("statements-sha256", "not checked"),
    }
    rows = [
        (row["name"], row["claim"], row["result"] + ", all sizes" * row["all-sizes"], row["scope"])
        for row in (*report["statements"], *report["relied-on"])
    ]
    return _PAGE.format(
        checksums=CHECKSUMS, about=_table([*about.items()]), coq=_COQ_STEPS * has_coq, rows=_table(rows)
    )


def _table(rows: Sequence[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows)
