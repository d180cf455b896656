"""Imports installed modules to read what exists only at run time: docstrings, and compiled modules' names.

Usage: python -I -S -B introspect.py PLACES

PLACES is JSON: the environment's ``prefix``, the ``libraries`` to import from, and the folders of the
user's ``own`` code. With ``-S`` no ``.pth`` file runs, so no editable install is hooked in.
The protocol is described in src/worker.ts. This runs under Python 3.7 and later.
"""

from __future__ import annotations

import importlib
import importlib.machinery
import inspect
import json
import os
import re
import runpy
import sys
import warnings
from types import ModuleType
from typing import Any, Sequence

HERE = os.path.dirname(os.path.abspath(__file__))
WORKER = runpy.run_path(os.path.join(HERE, "worker.py"))
STUBS = runpy.run_path(os.path.join(HERE, "introspect_stub.py"))

# Importing one of these starts a program.
PROGRAMS = re.compile(r"(^|\.)__main__$|^(antigravity|idlelib\.idle|test\.autotest)$")
# Where Nix, conda, uv and Debian keep the files that they link into an environment.
PACKAGE_STORES = re.compile(r"/(site-packages|dist-packages|archive-v\d+)/|^/(nix/store|usr/lib|usr/share)/")


def is_inside(folders: Sequence[str], path: str) -> bool:
    return any(path.startswith(os.path.join(folder, "")) for folder in folders)


class InstalledOnly:
    """Refuses an import of the user's code, be it through a link or a library that extends ``sys.path``."""

    def __init__(self, installed: Sequence[str], own: Sequence[str]) -> None:
        self.installed = [os.path.realpath(folder) for folder in installed]
        self.own = [os.path.realpath(folder) for folder in own]

    def allows(self, origin: str) -> bool:
        real = os.path.realpath(origin)
        if is_inside(self.installed, real):
            return True
        return not is_inside(self.own, real) and PACKAGE_STORES.search(real) is not None

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        if PROGRAMS.search(name):
            raise ImportError(f"{name} is a program")
        spec = importlib.machinery.PathFinder.find_spec(name, path, target)
        if spec is not None and spec.has_location and not self.allows(spec.origin or ""):
            raise ModuleNotFoundError(f"{name} is not an installed module", name=name)
        return spec


def resolve(dotted: str) -> object:
    """An attribute comes before a submodule of the same name, unless it leads nowhere."""
    parts = dotted.split(".")
    for count in range(1, len(parts)):
        found: object = importlib.import_module(".".join(parts[:count]))
        try:
            for part in parts[count:]:
                found = getattr(found, part)
        except AttributeError:
            continue
        return found
    return importlib.import_module(dotted)


def docs(dotted: str) -> dict[str, str]:
    found = resolve(dotted)
    doc = STUBS["own_doc"](found)
    if doc is None and (inspect.isroutine(found) or isinstance(found, property)):
        inherited = inspect.getdoc(found)
        # It is trimmed already. After a line break, trimming it again changes nothing.
        doc = inherited and "\n" + inherited
    answer = {"doc": doc, "signature": signature_text(found)}
    return {key: text for key, text in answer.items() if text}


def signature_text(found: Any) -> str | None:
    try:
        return re.sub(r"<[^<>]* at 0x[0-9a-f]+>", "...", str(inspect.signature(found)))
    except Exception:
        return None


def stub(dotted: str) -> str | None:
    try:
        module: object = importlib.import_module(dotted)
    except ImportError:
        # A compiled module may make submodules that cannot be imported by name.
        module = resolve(dotted)
    return str(STUBS["stub_of"](module)) if isinstance(module, ModuleType) else None


def main(places: dict[str, Any]) -> None:
    requests, replies = WORKER["take_over_pipes"]()

    def send(**message: object) -> None:
        print(json.dumps(message), file=replies, flush=True)

    warnings.simplefilter("ignore")
    sys.argv = [""]
    sys.prefix = sys.exec_prefix = places["prefix"] or sys.prefix
    sys.path.extend(places["libraries"])
    position = sys.meta_path.index(importlib.machinery.PathFinder)
    sys.meta_path.insert(position, InstalledOnly(sys.path, places["own"]))

    versions: dict[str, str] = {}
    send(ready=True)
    for line in requests:
        request = json.loads(line)
        name = request["name"]
        if versions.setdefault(name.partition(".")[0], request["version"]) != request["version"]:
            send(stale=True)
            return
        try:
            result = stub(name) if request["kind"] == "stub" else docs(name)
        except BaseException:  # A module may raise anything as it is imported, `SystemExit` included.
            result = None
        send(result=result, memory=WORKER["resident_bytes"]())


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
