"""Prepares one run of pylint. It is pylint's ``--init-hook``, so it serves a plain process and a worker."""

from __future__ import annotations

import importlib
import io
import multiprocessing
import os
import re
import runpy
import sys
import sysconfig
import tokenize
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder
from typing import Any, Sequence


class ToolFirstFinder(PathFinder):
    """Keeps real imports apart from analysis.

    pylint puts the project first on ``sys.path`` and imports some modules late, so a project's ``isort.py``
    would be taken for the real one. With this in place of Python's own finder, the tool's own modules come
    first, and others are looked for only if an option asks pylint to load some.
    """

    tool_path: list[str] = []
    may_load_modules = False

    @classmethod
    def find_spec(cls, name: str, path: Sequence[str] | None = None, target: Any = None) -> ModuleSpec | None:
        if path is not None:
            return super().find_spec(name, path, target)
        spec = super().find_spec(name, cls.tool_path, target)
        return super().find_spec(name, None, target) if spec is None and cls.may_load_modules else spec


def separate_imports(may_load_modules: bool) -> None:
    ToolFirstFinder.tool_path = sys.path[:]
    ToolFirstFinder.may_load_modules = may_load_modules
    # In a worker, the finder of the run before is an earlier copy of this class.
    sys.meta_path[:] = [
        ToolFirstFinder if isinstance(finder, type) and issubclass(finder, PathFinder) else finder
        for finder in sys.meta_path
    ]


def show_environment(paths: list[str], fallbacks: list[str], stdlib: str | None, version: str | None) -> None:
    """Lets a pylint that is installed elsewhere resolve imports as the project's own Python would."""
    own_stdlib = sysconfig.get_path("stdlib")
    first = [entry for entry in sys.path if entry.startswith(own_stdlib) and "-packages" not in entry]
    sys.path[:] = dict.fromkeys([*first, *paths, *sys.path, *([stdlib] if stdlib else []), *fallbacks])

    # A compiled module's file name holds the Python version that it was built for.
    finder = getattr(importlib.import_module("astroid.interpreter._import.spec"), "ImportlibFinder", None)
    suffixes = getattr(finder, "_SUFFIXES", [])
    if version and suffixes and isinstance(suffixes, list):
        compiled = (re.sub(r"(?<=cpython-)\d+", version, EXTENSION_SUFFIXES[0]), suffixes[0][1])
        if compiled not in suffixes:
            suffixes.insert(1, compiled)


def wrap(owner: Any, name: str, wrapper: Any) -> None:
    """Makes ``wrapper(original, *args)`` the method, in place of the wrapper of an earlier run."""
    current = getattr(owner, name)
    original = getattr(current, "unprepared", current)

    def method(*args: Any, **keywords: Any) -> Any:
        return wrapper(original, *args, **keywords)

    setattr(method, "unprepared", original)
    setattr(owner, name, method)


def read_stdin_as_a_file() -> tuple[bytes, str]:
    """pylint takes standard input for UTF-8 with LF line ends, whatever a BOM or a coding line says."""
    raw = sys.stdin.buffer.read()
    try:
        encoding, _ = tokenize.detect_encoding(io.BytesIO(raw).readline)
        text = raw.decode(encoding)
    except (SyntaxError, UnicodeError):
        encoding, text = "utf-8", raw.decode("utf-8", "replace")
    sys.stdin = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")
    return raw, encoding


def correct_modules(linter_class: Any, names: dict[str, str], buffer: tuple[bytes, str] | None) -> None:
    """Gives modules in namespace packages their full names, and the buffer its bytes and encoding."""

    def get_ast(original: Any, linter: Any, path: str, name: str, *args: Any, **keywords: Any) -> Any:
        module = original(linter, path, names.get(path, name), *args, **keywords)
        if module is not None and path in names and not module.package:
            # Else astroid, finding no `__init__.py` beside the file, takes `from . import a` as absolute.
            module.path = None
        if module is not None and buffer is not None:
            module.file_bytes, module.file_encoding = buffer
        return module

    wrap(linter_class, "get_ast", get_ast)


def use_cores(linter_class: Any, jobs: int) -> None:
    def check(original: Any, linter: Any, *args: Any) -> Any:
        linter.config.jobs = jobs
        return original(linter, *args)

    # Before 3.0, a parallel run loses the cyclic imports.
    if int(importlib.import_module("pylint").__version__.split(".")[0]) >= 3 and hasattr(os, "fork"):
        # Only a forked child keeps what is set up here.
        multiprocessing.set_start_method("fork", force=True)
        wrap(linter_class, "check", check)


def close_project(fence: dict[str, Any]) -> None:
    """A worker has done this already, but a wrapper script starts pylint without one."""
    functions = runpy.run_path(fence["script"])
    functions["close"](fence)
    # pylint takes the last `--rcfile`, and a wrapper may have put one after ours.
    arguments = [part for argument in sys.argv for part in argument.split("=", 1)]
    configs = [path for option, path in zip(arguments, arguments[1:]) if re.fullmatch(r"--rc\w*", option)]
    if configs and functions["is_closed"](configs[-1], fence):
        print(functions["REFUSAL"] + configs[-1], file=sys.stderr)
        raise SystemExit(f"{configs[-1]} came with the project, and waits for `pylair trust`")


def prepare(setup: dict[str, Any]) -> None:
    linter_class = importlib.import_module("pylint.lint").PyLinter
    separate_imports(setup["loadsModules"])
    os.chdir(setup["folder"])
    if "fence" in setup:
        close_project(setup["fence"])
    show_environment(setup["paths"], setup["fallbacks"], setup.get("stdlib"), setup.get("version"))
    correct_modules(linter_class, setup["moduleNames"], read_stdin_as_a_file() if setup["isBuffer"] else None)
    if setup["jobs"] > 1:
        use_cores(linter_class, setup["jobs"])
