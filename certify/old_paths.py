"""Keeps imports such as `from certify.draw import draw` working, for modules that version 0.1.0 had in other places.

An old path yields the very same module as the new one, and loads it only when it is imported.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_FOLDER_OF = {
    **dict.fromkeys(["certificate", "comparison", "embedding", "jobs", "result"], "running"),
    **dict.fromkeys(["assignment_table", "export", "precheck", "report"], "publishing"),
}


class _OldPaths:
    """A finder and loader in the sense of `importlib`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, module, *_ = [*name.split("."), ""]
        return ModuleSpec(name, self) if package == "certify" and module in _FOLDER_OF else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        _, *parts = module.__name__.split(".")
        sys.modules[module.__name__] = import_module(".".join(["certify", _FOLDER_OF[parts[0]], *parts]))


sys.meta_path.insert(0, _OldPaths())
# Entered at once, since a later import would put this module in the place of the function `certify.draw`.
sys.modules["certify.draw"] = import_module("certify.publishing.draw")
