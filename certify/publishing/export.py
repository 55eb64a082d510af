"""The checkers as scripts. The modules of the fast one are joined, and only their imports are rewritten."""

import ast
import builtins
import symtable
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from graphlib import TopologicalSorter
from importlib.metadata import version
from importlib.resources import files
from string import Template

_ENTRY = "standalone"
_SCRIPT = Template('''\
#!/usr/bin/env python3
"""The checker of fairlot $version. It needs Python 3.11 or later, and nothing else.

    python3 THIS_FILE CERT [--sha256 HASH] [--seed TEXT] [--receipt FILE] [--instance FILE] [--lottery FILE]
                           [--baseline FILE] [--require NAME]...

Exit codes: 0 holds; 1 fails, or none exists; 2 bad input; 3 undecided; 4 rejected.
70 (a crash), 74 (failed output) and 141 (a closed pipe) are not verdicts.
Start reading at `verify` for the certificate, and at `receipt_for` for the draw.
"""

import atexit
import os
import sys


def _no_verdict():
    """By itself Python ends with 1 after a crash and with 0 after a file cut short. Both codes are verdicts."""
    try:
        print("The checker did not run to its end. This is not a verdict.", file=sys.stderr, flush=True)
    finally:
        os._exit(70)


if __name__ == "__main__":
    atexit.register(_no_verdict)
    if sys.version_info < (3, 11):
        sys.exit("This checker needs Python 3.11 or later.")

$imports
$sections

if __name__ == "__main__":
    exit_code = main(sys.argv[1:])
    atexit.unregister(_no_verdict)
    sys.exit(exit_code)
''')
_THIS_FILE = "sys.modules[__name__]"
_OWN_NAMES = {"atexit": "atexit", "os": "os", "sys": "sys", "_no_verdict": "the script"}


def exported_plain_checker() -> str:
    return (files("certify") / "plain_checker.py").read_text(encoding="utf-8")


def exported_checker() -> str:
    modules = (file for file in files("certify.checker").iterdir() if file.name.endswith(".py"))
    return joined({file.name.removesuffix(".py"): file.read_text(encoding="utf-8") for file in modules})


def joined(sources: Mapping[str, str]) -> str:
    """Return one script made of the entry module and all that it imports, each placed after those that it needs.

    The modules then share one namespace, so two that give one name different meanings are refused.
    """
    trees: dict[str, ast.Module] = {}
    order: TopologicalSorter[str] = TopologicalSorter()
    pending = [_ENTRY]
    for module in pending:
        trees[module] = ast.parse(sources[module])
        needs = sorted(set(_needs(module, trees[module])))
        order.add(module, *needs)
        pending += [other for other in needs if other not in pending]
    meanings = dict.fromkeys((word for word in vars(builtins) if word[0] != "_"), "builtins") | _OWN_NAMES
    sections = []
    for module in order.static_order():
        for word, meaning in _bindings(module, sources[module], trees[module]):
            if meanings.setdefault(word, meaning) != meaning:
                raise RuntimeError(f"{word} means both {meanings[word]} and {meaning}; rename one in certify/checker")
        sections.append(_section(module, sources[module], trees[module]))
    imports = _merged(node for tree in trees.values() for node in _imports(tree))
    return _SCRIPT.substitute(version=version("fairlot"), imports=imports, sections="\n".join(sections))


def _imports(tree: ast.Module) -> list[ast.Import | ast.ImportFrom]:
    return [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]


def _needs(module: str, tree: ast.Module) -> Iterator[str]:
    """Yield the names of the checker's other modules that this one imports."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            if node not in tree.body or any(alias.asname for alias in node.names):
                raise RuntimeError(f"{module}.py, line {node.lineno}: import at the top level, and without `as`")
            yield from [node.module] if node.module else (alias.name for alias in node.names)


def _bindings(module: str, source: str, tree: ast.Module) -> Iterator[tuple[str, str]]:
    """Yield each global name that the module defines or imports, with the full name of what it stands for."""
    for symbol in symtable.symtable(source, module, "exec").get_symbols():
        if symbol.is_assigned() and not symbol.get_name().startswith("__"):
            yield symbol.get_name(), f"{module}.{symbol.get_name()}"
    for node in _imports(tree):
        for alias in node.names:
            if isinstance(node, ast.Import):
                yield alias.asname or alias.name, alias.name
            elif not node.level:
                yield alias.asname or alias.name, f"{node.module}.{alias.name}"
            elif not node.module:
                yield alias.name, f"the module {alias.name}"


def _section(module: str, source: str, tree: ast.Module) -> str:
    lines = source.split("\n")
    for node in reversed(_imports(tree)):
        kept = []
        if isinstance(node, ast.ImportFrom) and not node.module:
            kept = [" = ".join([*(alias.name for alias in node.names), _THIS_FILE]) + "  # all are in this file"]
        lines[node.lineno - 1 : node.end_lineno] = kept
    body = "\n".join(lines).replace('"""\n\n\n\n', '"""\n\n', 1)
    return f"\n# {f' {module}.py ':=^100}\n{body}"


def _merged(nodes: Iterable[ast.Import | ast.ImportFrom]) -> str:
    plain: set[str] = set()
    named: dict[str | None, set[str]] = defaultdict(set)
    for node in nodes:
        if isinstance(node, ast.Import):
            plain.update(map(ast.unparse, node.names))
        elif not node.level:
            named[node.module].update(map(ast.unparse, node.names))
    lines = [f"import {module}\n" for module in sorted(plain - _OWN_NAMES.keys())]
    return "".join(lines + sorted(f"from {module} import {', '.join(sorted(named[module]))}\n" for module in named))
