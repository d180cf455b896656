"""Where code comes from: the kind of a folder, and the text of a class or function that no import reaches."""

from __future__ import annotations

import linecache
import os
import re
import types
import warnings
from itertools import islice
from typing import Iterator, Sequence

from .objects import attribute, class_dict, class_name, is_a, unwrapped

#: How many of the cells that define a name are compiled in search of the right one.
MAX_CANDIDATES = 20

_STANDARD_LIBRARY = os.path.dirname(os.__file__)
_INSTALLED = re.compile(r"/(site|dist)-packages(/|$)")


def kind_of_path(path: str) -> str:
    if _INSTALLED.search(path):
        return "library"
    return "stdlib" if (path + os.sep).startswith(_STANDARD_LIBRARY + os.sep) else "project"


def own_functions(definition: object) -> list[types.FunctionType]:
    """The function itself, or those that were written in the body of the class."""
    if not is_a(definition, type):
        return [definition] if type(definition) is types.FunctionType else []
    members = list(class_dict(definition).values())
    inner = (unwrapped(attribute(one, "fget") if is_a(one, property) else one) for one in members)
    prefix = class_name(definition) + "."
    return [one for one in inner if type(one) is types.FunctionType and one.__qualname__.startswith(prefix)]


def find_source(definition: object, name: str, cells: Sequence[str]) -> tuple[str, int | None] | None:
    """The file or cell that holds the definition, and if it is known a line inside that."""
    keyword = "class" if is_a(definition, type) else "def"
    header = re.compile(r"\blambda\b" if name == "<lambda>" else rf"\b{keyword}\s+{re.escape(name)}\b")
    codes = [function.__code__ for function in own_functions(definition)]
    for code in codes:
        text = "".join(linecache.getlines(code.co_filename))
        if header.search(text):
            return text, code.co_firstlineno
    # The readline prompt keeps no source, and a class without methods does not say where it is from.
    # So it is looked for among the cells: the one that compiles to the same code, or else the latest.
    wanted = [_essence(code) for code in codes if code.co_filename != "<string>"]
    word = name.strip("<>")
    candidates = (cell for cell in reversed(cells) if word in cell and header.search(cell))
    latest = None
    for cell in islice(candidates, MAX_CANDIDATES):
        lines = {_essence(code): code.co_firstlineno for code in _compiled(cell)}
        if lines and all(essence in lines for essence in wanted):
            return cell, lines[wanted[0]] if wanted else None
        latest = latest or (cell if lines and name != "<lambda>" else None)
    return (latest, None) if latest else None


def _essence(code: types.CodeType) -> object:
    """What stays the same when a function is compiled again, perhaps without its blank lines."""
    return code.co_name, code.co_names, code.co_varnames, len(code.co_code)


def _compiled(cell: str) -> Iterator[types.CodeType]:
    """Every piece of code in the cell. Nothing if it has a syntax error."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            pending = [compile(cell, "<cell>", "exec", dont_inherit=True)]
        except (SyntaxError, ValueError):
            return
    for code in pending:
        pending += [one for one in code.co_consts if type(one) is types.CodeType]
        yield code
