"""Print, as JSON, some docstrings and what Sphinx's napoleon makes of each.

Standard input is a JSON object of "options" (sets of settings), "packages" and further "texts".
"""

import ast
import importlib.util
import json
import logging
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx.ext.napoleon import Config
from sphinx.ext.napoleon.docstring import GoogleDocstring, NumpyDocstring
from sphinx.util.docstrings import prepare_docstring

DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def docstrings_of(package: str) -> Iterator[tuple[str, str]]:
    """Yield the raw text and the place of each docstring of two lines or more, tests aside."""
    spec = importlib.util.find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        sys.exit(f"The package {package} is not installed")
    root = Path(spec.submodule_search_locations[0])
    for path in sorted(root.rglob("*.py")):
        if "tests" in path.relative_to(root).parts:
            continue
        for node in ast.walk(ast.parse(path.read_bytes())):
            text = ast.get_docstring(node, clean=False) if isinstance(node, DOCUMENTED) else None
            if text and "\n" in text.strip():
                yield text, f"{path.relative_to(root.parent)}:{getattr(node, 'lineno', 1)}"


def convert(text: str, config: Any) -> str | None:
    """Apply both styles in the order in which the extension does. None stands for a crash."""
    lines = prepare_docstring(text)
    try:
        if config.napoleon_numpy_docstring:
            lines = NumpyDocstring(lines, config).lines()
        if config.napoleon_google_docstring:
            lines = GoogleDocstring(lines, config).lines()
    except TypeError:
        return None
    return "\n".join(lines)


def main() -> None:
    logging.disable(logging.WARNING)
    request = json.load(sys.stdin)
    configs = [Config(**options) for options in request["options"]]
    places = {text: place for package in request["packages"] for text, place in docstrings_of(package)}
    places.update((text, "") for text in request["texts"])
    rows = [
        {"at": place, "text": text, "expected": [convert(text, config) for config in configs]}
        for text, place in places.items()
    ]
    json.dump(rows, sys.stdout)


if __name__ == "__main__":
    main()
