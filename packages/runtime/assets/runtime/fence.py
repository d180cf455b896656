"""Keeps a tool from running a module of a project that is not trusted.

Settings, plugins and editable installs put a project on ``sys.path`` in more ways than can be listed. So the
path is left alone, which also lets a tool go on reading the project, and the loaders refuse instead.
"""

from __future__ import annotations

import os
import site
import subprocess
import sys
import zipimport
from importlib.machinery import ExtensionFileLoader, SourceFileLoader, SourcelessFileLoader
from typing import Any, Callable

# src/fence.ts looks for this in the tool's error output.
REFUSAL = "pylair did not import "


def is_inside(path: str, folders: list[str]) -> bool:
    return any((path + os.sep).startswith(os.path.join(folder, "")) for folder in folders)


def is_closed(path: str, fence: dict[str, list[str]]) -> bool:
    # The tool's own environment may lie in the project. It was allowed to run, or this would not.
    own = [os.path.join(prefix, lib) for prefix in (sys.prefix, sys.base_prefix) for lib in ("lib", "lib64")]
    real = os.path.realpath(path)
    if not is_inside(real, fence["closed"]):
        return False
    return not is_inside(real, [os.path.realpath(folder) for folder in own + fence["open"]])


def guard(owner: Any, name: str, path_of: Callable[[Any], str], fence: dict[str, list[str]]) -> None:
    """Makes a method of a loader refuse, in place of the guard of an earlier run."""
    current = getattr(owner, name)
    original = getattr(current, "unguarded", current)

    def guarded(loader: Any, module: Any, *args: Any) -> Any:
        if is_closed(path_of(loader), fence):
            print(REFUSAL + path_of(loader), file=sys.stderr)
            wanted = getattr(module, "name", module)
            reason = f"{wanted} came with the project, and waits for `pylair trust`"
            raise ModuleNotFoundError(reason, name=wanted)
        return original(loader, module, *args)

    setattr(guarded, "unguarded", original)
    setattr(owner, name, guarded)


def guard_children() -> None:
    """A tool may start its own Python again with ``-m``, which would import from the working directory."""
    original = getattr(subprocess.Popen.__init__, "unguarded", subprocess.Popen.__init__)
    without_working_directory = "-P" if sys.version_info >= (3, 11) else "-I"

    def guarded(process: Any, args: Any, *more: Any, **keywords: Any) -> None:
        if isinstance(args, (list, tuple)) and list(args[:1]) == [sys.executable]:
            args = [sys.executable, without_working_directory, *args[1:]]
        original(process, args, *more, **keywords)

    setattr(guarded, "unguarded", original)
    setattr(subprocess.Popen, "__init__", guarded)


def close(fence: dict[str, list[str]]) -> None:
    """From now on nothing is imported from the folders ``closed``, apart from those that are ``open``."""
    guard(SourceFileLoader, "get_code", lambda loader: loader.path, fence)
    guard(SourcelessFileLoader, "get_code", lambda loader: loader.path, fence)
    guard(ExtensionFileLoader, "create_module", lambda loader: loader.path, fence)
    # Before 3.8 this class is written in C, and cannot be changed.
    if sys.version_info >= (3, 8):
        for name in {"get_code", "load_module"}.intersection(vars(zipimport.zipimporter)):
            guard(zipimport.zipimporter, name, lambda loader: loader.archive, fence)

    guard_children()

    # A `.pth` file may hold code, which is run and not imported.
    add_package = getattr(site.addpackage, "unguarded", site.addpackage)

    def guarded(folder: str, name: str, known: Any) -> Any:
        return known if is_closed(folder, fence) else add_package(folder, name, known)

    setattr(guarded, "unguarded", add_package)
    setattr(site, "addpackage", guarded)
