"""Run the tests in the current folder, and write the method calls that they made to a JSON file."""

import ast
import inspect
import json
import os
import sys
from functools import cache
from itertools import islice
from types import CodeType, FrameType
from typing import Any

import pytest

ROOT = os.getcwd() + os.sep
# A test that makes millions of calls has shown its call sites long before.
EVENTS_PER_TEST = 200_000

Site = tuple[CodeType, int]


def namesakes(frame: FrameType) -> list[CodeType]:
    """The methods of this frame's name in the classes of its receiver, which it overrides."""
    code = frame.f_code
    if code.co_varnames[: min(1, code.co_argcount)] not in (("self",), ("cls",)):
        return []
    receiver = frame.f_locals.get(code.co_varnames[0])
    cls: Any = receiver if issubclass(type(receiver), type) else type(receiver)
    members = [vars(base).get(code.co_name) for base in cls.__mro__]
    functions = [member.__func__ if isinstance(member, classmethod) else member for member in members]
    return [inspect.unwrap(function).__code__ for function in functions if inspect.isfunction(function)]


class Tracer:
    def __init__(self) -> None:
        # Hashing a code object is slow, so the keys are ids, which the values keep valid.
        self.calls: dict[tuple[int, int, int], tuple[Site, CodeType]] = {}
        # By the id of a method's code, those of the same name in its receivers' classes.
        self.namesakes: dict[int, set[CodeType]] = {}
        self.events = 0

    def record(self, frame: FrameType, event: str, _: object) -> None:
        self.events += 1
        if self.events > EVENTS_PER_TEST:
            sys.setprofile(None)
        caller = frame.f_back
        if event == "call" and caller is not None:
            key = (id(caller.f_code), caller.f_lasti, id(frame.f_code))
            if key not in self.calls:
                self.calls[key] = ((caller.f_code, caller.f_lasti), frame.f_code)
                self.namesakes.setdefault(id(frame.f_code), set()).update(namesakes(frame))

    def pytest_runtest_setup(self) -> None:
        self.events = 0
        sys.setprofile(self.record)

    def pytest_runtest_logfinish(self) -> None:
        sys.setprofile(None)


def is_source(code: CodeType) -> bool:
    path = code.co_filename
    return path.startswith(ROOT) and os.path.isfile(path) and "test" not in path[len(ROOT) :]


@cache
def nodes_in(path: str) -> list[ast.AST]:
    with open(path, "rb") as file:
        return list(ast.walk(ast.parse(file.read())))


def definitions_of(code: CodeType) -> list[ast.FunctionDef | ast.AsyncFunctionDef]:
    return [
        node
        for node in nodes_in(code.co_filename)
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef))
        and min(part.lineno for part in [node, *node.decorator_list]) == code.co_firstlineno
    ]


def describe(call: ast.Call, callees: list[CodeType], tracer: Tracer) -> dict[str, Any] | None:
    """Where a one-line call's parts are, and what its callees demand."""
    func = call.func
    if (
        not isinstance(func, ast.Attribute)
        or func.attr.startswith("__")
        or func.end_lineno != call.end_lineno
    ):
        return None
    callees = [code for code in callees if code.co_name == func.attr]
    functions = [node.args for code in callees for node in definitions_of(code)]
    if not functions or func.end_col_offset is None or call.end_col_offset is None:
        return None
    required = [
        [name.arg for name in args.posonlyargs + args.args][: -len(args.defaults) or None]
        for args in functions
    ]
    takes_any = any(code.co_flags & inspect.CO_VARKEYWORDS for code in callees)
    keywords = [[word.col_offset, word.arg] for word in call.keywords if word.arg and not takes_any]
    related = {*callees, *(other for code in callees for other in tracer.namesakes[id(code)])}
    return {
        "line": call.end_lineno,
        "method": [func.end_col_offset - len(func.attr), func.attr],
        "targets": sorted(
            (code.co_filename, node.lineno)
            for code in filter(is_source, related)
            for node in definitions_of(code)
        ),
        "isOnSelf": isinstance(func.value, ast.Name) and func.value.id in ("self", "cls"),
        "keyword": keywords[0] if keywords else None,
        "needed": (
            [func.end_col_offset + 1, call.end_col_offset - 1]
            if all(set(names) - {"self", "cls"} for names in required)
            else None
        ),
    }


def refuse_network(event: str, args: tuple[Any, ...]) -> None:
    if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.connect", "socket.sendto"):
        address = args[0] if event.startswith("socket.get") else args[1]
        if (address[0] if isinstance(address, tuple) else address) not in (
            None,
            "localhost",
            "127.0.0.1",
            "::1",
        ):
            raise OSError("traced tests use the loopback address only")


def main() -> None:
    sys.addaudithook(refuse_network)
    tracer = Tracer()
    pytest.main(
        ["-q", "--continue-on-collection-errors", "-p", "no:cacheprovider", "-o", "addopts="], [tracer]
    )
    callees: dict[tuple[str, int | None, int | None], list[CodeType]] = {}
    for (caller, offset), callee in tracer.calls.values():
        if is_source(caller) and is_source(callee):
            _, line, _, column = next(islice(caller.co_positions(), offset // 2, None))
            callees.setdefault((caller.co_filename, line, column), []).append(callee)
    calls = [
        {"path": path, **found}
        for path in sorted({path for path, _, _ in callees})
        for node in nodes_in(path)
        if isinstance(node, ast.Call)
        and (found := describe(node, callees.get((path, node.end_lineno, node.end_col_offset), []), tracer))
    ]
    with open(sys.argv[1], "w") as output:
        json.dump(calls, output)


main()
