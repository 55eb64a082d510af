"""Mutation testing of both checkers. Needs `fork`, and changes no file.

    python -m tests.mutate [PATTERN]... [TEST_FILE]...

A mutant is one small change to one function. It runs in a forked process, against the tests that call that function,
quickest first. The survivors are printed. Patterns select mutants by what would be printed. Naming test files
makes the run shorter, and can only leave more survivors.
"""

import ast
import gc
import importlib
import inspect
import os
import re
import resource
import signal
import sys
import time
from collections import defaultdict
from copy import deepcopy
from functools import reduce
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol

from certify import checker, plain_checker

MODULES = [f"certify.checker.{path.stem}" for path in sorted(Path(checker.__file__).parent.glob("[!_]*.py"))]
MODULES.append(plain_checker.__name__)
TESTS = ["tests/certify/checker", "tests/certify/test_draw.py", "tests/certify/test_export.py"]
SLOW = "changes_to or other_rule or has_a_case or documented_program or exactly_the_certified"
OPERATORS = {
    ast.Lt: [ast.LtE], ast.LtE: [ast.Lt], ast.Gt: [ast.GtE], ast.GtE: [ast.Gt], ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq], ast.In: [ast.NotIn], ast.NotIn: [ast.In], ast.Is: [ast.IsNot], ast.IsNot: [ast.Is],
    ast.Add: [ast.Sub], ast.Sub: [ast.Add], ast.Mult: [ast.FloorDiv], ast.FloorDiv: [ast.Mult], ast.Div: [ast.Mult],
    ast.Mod: [ast.FloorDiv], ast.BitAnd: [ast.BitOr], ast.BitOr: [ast.BitAnd], ast.BitXor: [ast.BitAnd],
}  # fmt: skip
NAMES = {"all": "any", "any": "all", "min": "max", "max": "min", "natural": "whole", "nonnegative": "number"}
NAMES |= {"whole": "number", "reversed": "iter", "accumulate": "iter"}


def altered(node, **fields):
    result = deepcopy(node)
    vars(result).update(fields)
    return result


def replacements(node, field):
    if field in ("test", "ifs") and not isinstance(node, ast.Constant):
        yield from (ast.Constant(True), ast.Constant(False))
    match node:
        case ast.Compare(ops=[op]):
            yield from (altered(node, ops=[other()]) for other in OPERATORS.get(type(op), ()))
        case ast.BinOp(op=op) | ast.AugAssign(op=op):
            yield from (altered(node, op=other()) for other in OPERATORS.get(type(op), ()))
        case ast.BoolOp(values=values):
            yield from values
        case ast.UnaryOp(operand=operand) | ast.Call(func=ast.Name("feasible" | "abs"), args=[operand]):
            yield operand
        case ast.Call(func=ast.Name("name"), args=[operand, _]):
            yield operand
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
            yield ast.Constant(value - 1)
        case ast.Name(word) if word in NAMES:
            yield altered(node, id=NAMES[word])
    match node:
        case ast.Expr(ast.Call(func=ast.Name("tick"))):
            pass  # it changes no verdict; test_limits.py tries the clock in other processes
        case ast.Expr(ast.Call()) | ast.AugAssign() | ast.Break() | ast.Continue() | ast.Raise():
            yield ast.Pass()
        case ast.Assign(targets=[ast.Subscript() | ast.Attribute()]):
            yield ast.Pass()
        case ast.For():  # the first entry only
            yield altered(node, body=[*deepcopy(node.body), ast.Break()])


def slots(node):
    """Each place that holds a node, but for annotations, the wording of a rejection and zip's `strict`."""
    for field, value in ast.iter_fields(node):
        for k, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
            called = ast.unparse(node.func) if isinstance(node, ast.Call) and field == "args" else None
            wording = (called, k) in (("require", 1), ("need", 1), ("Rejected", 0))
            ignored = wording or field in ("annotation", "returns") or getattr(child, "arg", None) == "strict"
            if isinstance(child, ast.AST) and not ignored:
                yield (value, k, field, child) if k is not None else (vars(node), field, field, child)
                yield from slots(child)


def mutants():
    """The name of a function, a description, and a way to put the mutant in its place."""
    for module in map(importlib.import_module, MODULES):
        path = Path(module.__file__)
        for top in ast.parse(path.read_bytes()).body:
            for function in top.body if isinstance(top, ast.ClassDef) else [top]:
                if not isinstance(function, ast.FunctionDef):
                    continue
                title = function.name if function is top else f"{top.name}.{function.name}"
                for owner, key, field, old in list(slots(function)):
                    for new in replacements(old, field):

                        def install(module=module, title=title, function=function, owner=owner, key=key, new=new):
                            owner[key] = ast.copy_location(new, owner[key])
                            swap(module, title, function)

                        before, after = (ast.unparse(node).split("\n")[0][:70] for node in (old, new))
                        after = "once" if isinstance(new, ast.For) else after
                        where = f"{path.name}:{old.lineno}:{old.col_offset} {title}"
                        yield (str(path), title), f"{where}: {before} -> {after}", install


def swap(module, title, function):
    """Every holder of the function sees the change, since its code is replaced in place."""
    made = {}
    exec(compile(ast.fix_missing_locations(ast.Module([function], [])), module.__file__, "exec"), vars(module), made)
    holders = reduce(getattr, title.split("."), module), made[function.name]
    old, new = (inspect.unwrap(getattr(holder, "func", holder)) for holder in holders)  # a cached property has `func`
    old.__code__, old.__defaults__ = new.__code__, new.__defaults__


class Campaign:
    def __init__(self, patterns):
        self.patterns = patterns
        self.callers = defaultdict(list)

    def pytest_runtest_makereport(self, item, call):
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            if self.callers is not None:
                print(f"{item.nodeid} fails without any mutant", flush=True)
            os._exit(1)

    def measure(self, item):
        runtestprotocol(item, log=False)  # fills the caches of brute force
        codes, start = set(), time.process_time()
        sys.settrace(lambda frame, *_: codes.add(frame.f_code))
        runtestprotocol(item, log=False)
        sys.settrace(None)
        spent = time.process_time() - start
        for function in {(code.co_filename, code.co_qualname.split(".<")[0]) for code in codes}:
            self.callers[function].append((spent, item))

    def survives(self, function, install):
        if child := os.fork():
            return os.waitpid(child, 0)[1] == 0
        tests, self.callers = sorted(self.callers[function], key=lambda pair: pair[0]), None
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
        install()
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # a mutant may complain
        for spent, item in tests:
            signal.setitimer(signal.ITIMER_PROF, 1 + 5 * spent)  # an endless loop ends the process
            runtestprotocol(item, log=False)
        return os._exit(0)

    def pytest_runtestloop(self, session):
        for item in session.items:
            if not {"capped", "script"} & set(item.fixturenames):  # other processes would not see the mutant
                self.measure(item)
        gc.freeze()
        self.callers["all"] = list({pair for pairs in self.callers.values() for pair in pairs})
        if not self.survives("all", lambda: None):
            pytest.exit("the tests fail in a forked process without any mutant, so every mutant would count as killed")
        tried = survived = 0
        for function, description, install in mutants():
            if not self.patterns or any(re.search(pattern, description) for pattern in self.patterns):
                tried += 1
                if self.survives(function, install):
                    survived += 1
                    print(description, flush=True)
        print(f"{survived} of {tried} mutants survive")
        return True


if __name__ == "__main__":
    files = [word for word in sys.argv[1:] if word.startswith("tests/")]
    campaign = Campaign([word for word in sys.argv[1:] if word not in files])
    sys.exit(pytest.main([*(files or TESTS), "-qs", "-p", "no:cacheprovider", "-k", f"not ({SLOW})"], [campaign]))
