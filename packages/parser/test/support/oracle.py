"""Say what CPython makes of sources: one JSON string in a line, one JSON answer out a line."""

import ast
import json
import re
import sys
import warnings
from typing import Callable, Dict, Iterator

LISTED = ("stmt", "expr", "pattern", "excepthandler", "keyword", "alias")
RENAMED = {"TryStar": "Try", "MatchSingleton": "MatchValue", "keyword": "Keyword", "alias": "Alias"}


def offset_finder(text: str) -> Callable[[int, int], int]:
    """Convert a line and a column in bytes to an offset in UTF-16 units."""
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text)
    starts = [0]
    for line in lines:
        starts.append(starts[-1] + len(line.encode("utf-16-le")) // 2)

    def offset(number: int, column: int) -> int:
        line = lines[number - 1]
        if not line.isascii():
            column = len(line.encode()[:column].decode().encode("utf-16-le")) // 2
        return starts[number - 1] + column

    return offset


def label(node: ast.AST) -> str:
    if isinstance(node, ast.Constant):
        value = node.value
        if isinstance(value, (str, bytes)):
            return "String " + (value if isinstance(value, str) else "b" + value.decode("latin-1"))
        if type(value) in (int, float, complex):
            return "Number " + type(value).__name__
        return "Constant " + ("..." if value is Ellipsis else str(value))
    kind = type(node).__name__
    operators = [node.op] if hasattr(node, "op") else getattr(node, "ops", [])
    details = [type(operator).__name__ for operator in operators]
    if isinstance(node, (ast.Name, ast.Attribute)):
        details.append(node.id if isinstance(node, ast.Name) else node.attr)
    return " ".join([RENAMED.get(kind, kind)] + details)


def describe(node: ast.AST, offset: Callable[[int, int], int], is_text: bool = False) -> Iterator[str]:
    """List nodes as `start end label`. The text of f-strings, and the format specifications, have no node."""
    if not is_text and any(base.__name__ in LISTED for base in type(node).__mro__):
        if not isinstance(node, ast.FormattedValue):
            where = vars(node)
            start = offset(where["lineno"], where["col_offset"])
            yield f"{start} {offset(where['end_lineno'], where['end_col_offset'])} {label(node)}"
    if isinstance(node, ast.JoinedStr) and sys.version_info < (3, 12):
        return  # Its fields have no true positions.
    for child in ast.iter_child_nodes(node):
        is_spec = child is getattr(node, "format_spec", None)
        yield from describe(child, offset, is_spec or isinstance(node, ast.JoinedStr))


def answer(text: str) -> Dict[str, object]:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError) as error:
        return {"error": str(error)}
    result: Dict[str, object] = {"nodes": list(describe(tree, offset_finder(text)))}
    if "--compile" in sys.argv:
        try:
            compile(text, "<source>", "exec")
        except SyntaxError as error:
            result["compileError"] = str(error)
    return result


warnings.simplefilter("ignore")
sys.setrecursionlimit(5000)
for request in sys.stdin:
    print(json.dumps(answer(json.loads(request))))
