"""Runs `fairlot-proofs` in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from types import SimpleNamespace

from proofs.cli import main


def run(*words):
    words, out, err = [str(word) for word in words], io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = main(words)
    parsed = json.loads(out.getvalue()) if "--json" in words else None
    return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue(), json=parsed)


def result_of(sweep):
    """What must not depend on how or where a sweep ran."""
    kept = {key: value for key, value in sweep.json.items() if key not in ("cpu-seconds", "resumed")}
    return sweep.code, json.dumps(kept).replace(sweep.json["folder"], "")
