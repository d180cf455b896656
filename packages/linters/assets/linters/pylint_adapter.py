"""Keeps pylint right when one process runs it many times.

Most of a pylint run goes into astroid's trees of imported modules, so those are kept between runs. astroid
never checks them against the disk. This does, and drops each tree that is out of date together with those
that were built from it. What was inferred is cheaper, and is dropped before every run.
"""

from __future__ import annotations

import contextlib
import functools
import importlib
import os
import sys
import time
from collections import defaultdict
from typing import Any, Callable, Iterable, Iterator

# A file's time may lag the clock by a tick, so one that is this new may have changed after it was read.
CLOCK_SLACK_NS = 20_000_000


def stamp_of(path: str) -> tuple[int, int, int] | None:
    try:
        stat = os.stat(path)
    except OSError:
        return None
    return stat.st_ctime_ns, stat.st_size, stat.st_ino


def importable_names(folder: str) -> set[str]:
    try:
        entries = os.listdir(folder)
    except OSError:
        return set()
    return {entry for entry in entries if "." not in entry or entry.endswith((".py", ".pyi", ".so"))}


def with_dependents(names: Iterable[str], dependents: dict[str, set[str]]) -> set[str]:
    found = set(names)
    pending = list(found)
    while pending:
        new = dependents.get(pending.pop(), set()) - found
        found |= new
        pending += new
    return found


def wrap(owner: Any, name: str, wrapper: Callable[..., Any]) -> None:
    """Makes a method call ``wrapper(instance, original, *args)``."""
    original = getattr(owner, name)
    setattr(owner, name, lambda instance, *args, **keywords: wrapper(instance, original, *args, **keywords))


def memoised_functions() -> list[Any]:
    """Found by search, since each release of astroid and pylint has other ones."""
    modules = [module for name, module in sys.modules.items() if name.startswith(("astroid", "pylint"))]
    members = [member for module in modules for member in vars(module).values()]
    classes = {member for member in members if isinstance(member, type)}
    members += [getattr(value, "__func__", value) for cls in classes for value in vars(cls).values()]
    memoised = type(functools.lru_cache()(len))
    # Those of the brain build trees from constants, which never go stale.
    return [f for f in members if type(f) is memoised and not f.__module__.startswith("astroid.brain")]


class Trees:
    """What is known about the trees in astroid's cache, by module name."""

    def __init__(self) -> None:
        self.astroid = importlib.import_module("astroid")
        self.cache: dict[str, Any] = self.astroid.MANAGER.astroid_cache
        self.stamps: dict[str, tuple[str, object]] = {}
        self.listings: dict[str, tuple[object, set[str]]] = {}
        self.import_path: list[str] = []
        self.started = 0
        self.buffer = ""
        self.memoised: list[Any] = []
        # For each name, the modules that asked for it: at any time, and while their own tree was built.
        self.importers: dict[str, set[str]] = defaultdict(set)
        self.built_from: dict[str, set[str]] = defaultdict(set)
        self.building: list[str] = []
        # `a.b = 1` adds its node to the tree that defines `a`, from which it must be taken back.
        self.assignments: dict[str, list[tuple[dict[str, list[Any]], Any]]] = defaultdict(list)

        builder = importlib.import_module("astroid.builder").AstroidBuilder
        wrap(builder, "_post_build", self.build)
        wrap(builder, "delayed_assattr", self.assign)
        wrap(self.astroid.nodes.Module, "import_module", self.resolve)
        wrap(importlib.import_module("pylint.lint").PyLinter, "get_ast", self.begin)

    def build(self, builder: Any, original: Any, module: Any, *args: Any, **keywords: Any) -> Any:
        self.building.append(module.name)
        try:
            return original(builder, module, *args, **keywords)
        finally:
            self.building.pop()

    def assign(self, builder: Any, original: Any, node: Any) -> None:
        original(builder, node)
        with contextlib.suppress(self.astroid.AstroidError):
            for inferred in node.expr.infer():
                for kind in ("instance_attrs", "locals"):
                    table = getattr(inferred, kind, None)
                    if isinstance(table, dict) and node in table.get(node.attrname, ()):
                        self.assignments[node.root().name].append((table, node))

    def resolve(self, importer: Any, original: Any, name: str, *args: Any, **keywords: Any) -> Any:
        try:
            module = original(importer, name, *args, **keywords)
            name = module.name
            return module
        finally:
            # A failed import is noted too, since the file may yet appear.
            self.importers[name].add(importer.name)
            self.built_from[name].update(self.building[-1:])

    def drop(self, names: Iterable[str]) -> None:
        for name in set(names) - {"builtins"}:
            self.cache.pop(name, None)
            self.stamps.pop(name, None)
            for table, node in self.assignments.pop(name, ()):
                if node in table.get(node.attrname, ()):
                    table[node.attrname].remove(node)
                    if not table[node.attrname]:
                        del table[node.attrname]

    def moved_names(self) -> set[str]:
        """The modules that an import may now find in another place, or for the first time, or no more."""
        entries: set[str] = set()
        if self.import_path and sys.path != self.import_path:
            for folder in {sys.path[0], self.import_path[0], *set(sys.path) ^ set(self.import_path)}:
                entries |= importable_names(folder)
        self.import_path = sys.path[:]
        for folder, (stamp, names) in list(self.listings.items()):
            if stamp_of(folder) != stamp:
                changed = names ^ importable_names(folder)
                entries |= changed | ({os.path.basename(folder)} if "__init__.py" in changed else set())
                del self.listings[folder]
        stems = {entry.partition(".")[0] for entry in entries}
        known = [*self.cache, *self.importers]
        return {name for name in known if name and stems.intersection(name.split("."))}

    def forget_inferences(self) -> None:
        for function in self.memoised:
            function.cache_clear()
        self.astroid.MANAGER._mod_file_cache.clear()
        importlib.import_module("astroid.context")._invalidate_cache()
        importlib.import_module("astroid.inference_tip").clear_inference_tip_cache()
        importlib.invalidate_caches()

    def begin(self, linter: Any, original: Any, path: str, name: str, *args: Any, **keywords: Any) -> Any:
        """Runs when pylint is about to read the buffer: only then are its name and `sys.path` known."""
        buffer = name[: -len(".__init__")] if name.endswith(".__init__") else name
        stale = {module for module, (file, stamp) in self.stamps.items() if stamp_of(file) != stamp}
        stale |= self.moved_names()
        if buffer != self.buffer:
            stale |= {buffer, self.buffer} - {""}
        # While one file is edited, the modules in an import cycle with it need not be read each time.
        self.drop(with_dependents(stale, self.importers) | with_dependents([buffer], self.built_from))
        self.buffer = buffer
        self.forget_inferences()
        return original(linter, path, name, *args, **keywords)

    def settled_stamp(self, path: str) -> object:
        stamp = stamp_of(path)
        return "unknown" if stamp and stamp[0] > self.started - CLOCK_SLACK_NS else stamp

    def note_new_trees(self) -> None:
        folders = set(self.import_path)
        for name, module in self.cache.items():
            is_file = bool(module.file) and os.path.isabs(module.file)
            if is_file and name != self.buffer and name not in self.stamps:
                self.stamps[name] = (module.file, self.settled_stamp(module.file))
            if module.package:
                folders.update([os.path.dirname(module.file)] if is_file else module.path or [])
        for folder in folders - set(self.listings):
            self.listings[folder] = (stamp_of(folder), importable_names(folder))
        self.memoised = self.memoised or memoised_functions()


# If an astroid lacks what this relies on, the worker fails to start, and pylint runs as a plain process.
TREES = Trees()
TREES.forget_inferences()


@contextlib.contextmanager
def around(request: dict[str, Any], progress: Callable[[object], None]) -> Iterator[None]:
    TREES.started = time.time_ns()
    yield
    TREES.note_new_trees()
