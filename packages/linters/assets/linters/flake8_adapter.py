"""Keeps flake8 right, and quick, when one process runs it many times."""

from __future__ import annotations

import contextlib
import functools
import importlib
from typing import Any, Callable, Iterator


@functools.lru_cache(maxsize=None)
def remember_installed_plugins() -> None:
    """The search reads every installed package's metadata. A change to those ends the worker anyway."""
    finder: Any = importlib.import_module("flake8.plugins.finder")
    plugins = list(finder._find_importlib_plugins())
    finder._find_importlib_plugins = lambda: iter(plugins)


@contextlib.contextmanager
def around(request: dict[str, Any], progress: Callable[[object], None]) -> Iterator[None]:
    # Before flake8 5 there is no finder. A flake8 that cannot be imported will say so itself.
    with contextlib.suppress(ImportError, AttributeError):
        # Else flake8 would lint the first text that it ever read again.
        importlib.import_module("flake8.utils").stdin_get_value.cache_clear()
        remember_installed_plugins()
    yield
