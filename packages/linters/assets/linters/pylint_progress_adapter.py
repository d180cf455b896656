"""Reports each file of a long pylint run as it is done."""

from __future__ import annotations

import contextlib
import importlib
import os
from typing import Any, Callable, Iterator


@contextlib.contextmanager
def around(request: dict[str, Any], progress: Callable[[object], None]) -> Iterator[None]:
    linter_class = importlib.import_module("pylint.lint").PyLinter
    check, set_current = linter_class.check_astroid_module, linter_class.set_current_module
    own_pid = os.getpid()

    def check_astroid_module(linter: Any, *args: Any, **keywords: Any) -> Any:
        result = check(linter, *args, **keywords)
        if os.getpid() == own_pid:
            progress(linter.current_file)
        return result

    def set_current_module(linter: Any, name: str, filepath: str | None = None) -> None:
        # In a parallel run, this is all that the parent hears of a file that a child has checked.
        if filepath and os.getpid() == own_pid and linter.config.jobs > 1:
            progress(filepath)
        set_current(linter, name, filepath)

    linter_class.check_astroid_module = check_astroid_module
    linter_class.set_current_module = set_current_module
    try:
        yield
    finally:
        linter_class.check_astroid_module, linter_class.set_current_module = check, set_current
