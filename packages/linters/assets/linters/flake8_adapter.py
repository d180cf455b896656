"""Keeps flake8 right, and quick, when one process runs it many times."""

from __future__ import annotations

import contextlib
import functools
import importlib
import inspect
from operator import itemgetter
from typing import Any, Callable, Iterable, Iterator, Tuple

# A place is an offset into the logical line, or a row and a column.
Result = Tuple[Any, str]

# A check that takes one of these can see more than the statement at hand.
WIDER_VIEW = {"lines", "line_number", "total_lines", "checker_state"}
MAX_REMEMBERED = 20_000


def remember_installed_plugins() -> None:
    """The search reads every installed package's metadata. A change to those ends the worker anyway."""
    finder: Any = importlib.import_module("flake8.plugins.finder")
    plugins = list(finder._find_importlib_plugins())
    finder._find_importlib_plugins = lambda: iter(plugins)
    finder._load_plugin = functools.lru_cache(maxsize=None)(finder._load_plugin)


def moved(results: Iterable[Result], rows: int) -> list[Result]:
    return [((at[0] + rows, at[1]) if isinstance(at, tuple) else at, text) for at, text in results]


def remember_statements() -> None:
    """A third of a run is pycodestyle looking at each statement, and an edit changes one or two."""
    plugin: Any = importlib.import_module("flake8.plugins.pycodestyle")
    called = [getattr(plugin, name) for name in plugin.pycodestyle_logical.__code__.co_names]
    checks = [(check, list(inspect.signature(check).parameters)) for check in called]
    wide = [(check, names) for check, names in checks if WIDER_VIEW.intersection(names)]
    narrow = [pair for pair in checks if pair not in wide]
    inputs = itemgetter(*{name for _, names in narrow for name in names} - {"tokens"})
    remembered: dict[object, list[Result]] = {}

    def run(some: list[tuple[Any, list[str]]], given: dict[str, Any]) -> list[Result]:
        return [result for check, names in some for result in check(*[given[name] for name in names])]

    @functools.wraps(plugin.pycodestyle_logical)
    def pycodestyle_logical(**given: Any) -> list[Result]:
        tokens = given["tokens"]
        first, last = tokens[0].start[0], tokens[-1].end[0]
        key = (len(tokens), *given["lines"][first - 1:last], *inputs(given))
        if key not in remembered:
            if len(remembered) >= MAX_REMEMBERED:
                remembered.clear()
            remembered[key] = moved(run(narrow, given), -first)
        return moved(remembered[key], first) + run(wide, given)

    plugin.pycodestyle_logical = pycodestyle_logical


def remember_clean_lines() -> None:
    """Most lines give no finding, and then the same line gives none the next time."""
    importlib.import_module("flake8.plugins.finder")  # Plugins had another shape before this was added.
    checker = importlib.import_module("flake8.checker").FileChecker
    original = checker.run_physical_checks
    clean: set[object] = set()

    def sees_only_the_line(plugin: Any) -> bool:
        return plugin.plugin.package == "pycodestyle" or set(plugin.parameters) == {"physical_line"}

    def run_physical_checks(self: Any, line: str) -> None:
        state = self.processor
        key = (line, state.multiline, state.indent_char, state.max_line_length)
        # pycodestyle looks further only on the first line and the last.
        is_inner = 1 < state.line_number < state.total_lines
        if is_inner and key in clean:
            return
        found = len(self.results)
        original(self, line)
        is_clean = is_inner and len(self.results) == found
        if is_clean and all(map(sees_only_the_line, self.plugins.physical_line)):
            if len(clean) >= MAX_REMEMBERED:
                clean.clear()
            clean.add(key)

    checker.run_physical_checks = run_physical_checks


def skip_needless_noqa_search() -> None:
    """To find the lines that a `noqa` covers, flake8 tokenizes the file again, even if it has none."""
    processor = importlib.import_module("flake8.processor").FileProcessor
    original = processor.noqa_line_for

    def noqa_line_for(self: Any, number: int) -> Any:
        if not hasattr(self, "has_noqa"):
            self.has_noqa = "noqa" in "".join(self.lines).lower()
        # Given no line, flake8 would look for the comment in the saved file.
        return (original(self, number) if self.has_noqa else None) or "".join(self.lines[number - 1:number])

    processor.noqa_line_for = noqa_line_for


for speed_up in (
    remember_installed_plugins,
    remember_statements,
    remember_clean_lines,
    skip_needless_noqa_search,
):
    # Each relies on flake8's insides, and a release that differs merely runs without it.
    with contextlib.suppress(ImportError, AttributeError, TypeError):
        speed_up()

# If this fails, the worker does not start, and flake8 runs as a plain process.
forget_stdin = importlib.import_module("flake8.utils").stdin_get_value.cache_clear


@contextlib.contextmanager
def around(request: dict[str, Any], progress: Callable[[object], None]) -> Iterator[None]:
    # Else flake8 would lint the first text that it ever read again.
    forget_stdin()
    yield
