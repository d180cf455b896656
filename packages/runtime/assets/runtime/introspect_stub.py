"""Writes the text of a ``.pyi`` for a module that is already imported.

Nothing that the module supplies is written as it is: a name must be an identifier, and any other text
becomes a string literal.
"""

from __future__ import annotations

import ast
import builtins
import inspect
import keyword
import re
import sys
import types
from inspect import Parameter, Signature
from typing import Any, Iterator

INDENT = "    "
MAX_CLASS_DEPTH = 4
MAX_DEFAULT_LENGTH = 40
MAX_SIGNATURE_LENGTH = 4000
PLUMBING = re.compile(
    r"__(builtins|cached|dict|doc|file|loader|module|name|new|package|path|pyx_\w*|\w*_cython"
    r"|qualname|spec|test|weakref|getattribute|annotations|firstlineno|static_attributes)__$"
)
ANY_ARGUMENTS = Signature(
    [Parameter("args", Parameter.VAR_POSITIONAL), Parameter("kwargs", Parameter.VAR_KEYWORD)]
)


def is_name(name: object) -> bool:
    return type(name) is str and name.isidentifier() and not keyword.iskeyword(name)


def is_class(value: object) -> bool:
    """`isinstance` would ask a proxy for its ``__class__``, which may raise."""
    return issubclass(type(value), type)


def own_doc(value: object) -> str | None:
    """The docstring, unless it is only that of the value's class, as for a number."""
    doc = getattr(value, "__doc__", None)
    if not isinstance(doc, str) or doc == type(value).__doc__:
        return None
    return str.__str__(doc)


def members(owner: object) -> dict[str, Any]:
    return {name: value for name, value in vars(owner).items() if is_name(name) and not PLUMBING.match(name)}


def documented_signature(name: str, doc: str) -> Signature | None:
    """Compiled functions often start their docstring with a line such as ``add(a, b=1) -> int``."""
    head = doc.lstrip()[:MAX_SIGNATURE_LENGTH]
    match = re.match(rf"(?:[\w.]+\.)?{name}(\(.*?\))(?: *-> *(.*?))? *$", head, re.M | re.S)
    if match is None:
        return None
    # Brackets mark optional parameters in ``find(sub[, start])``.
    for parameters in match[1], re.sub(r"\[, *(\w+)|\]", lambda m: f", {m[1]}=..." if m[1] else "", match[1]):
        try:
            function = ast.parse(f"def f{parameters}: ...").body[0]
            if isinstance(function, ast.FunctionDef):
                return Signature(list(parameters_in(function.args)), return_annotation=match[2])
        except (SyntaxError, ValueError):
            continue
    return None


def parameters_in(arguments: ast.arguments) -> Iterator[Parameter]:
    def parameter(node: ast.arg, kind: Any, default: ast.expr | None = None) -> Parameter:
        value = Parameter.empty if default is None else getattr(default, "value", ...)
        return Parameter(node.arg, kind, default=value, annotation=getattr(node.annotation, "id", None))

    only = getattr(arguments, "posonlyargs", [])
    positional = only + arguments.args
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults
    for node, default in zip(positional, defaults):
        kind = Parameter.POSITIONAL_ONLY if node in only else Parameter.POSITIONAL_OR_KEYWORD
        yield parameter(node, kind, default)
    if arguments.vararg:
        yield parameter(arguments.vararg, Parameter.VAR_POSITIONAL)
    for node, default in zip(arguments.kwonlyargs, arguments.kw_defaults):
        yield parameter(node, Parameter.KEYWORD_ONLY, default)
    if arguments.kwarg:
        yield parameter(arguments.kwarg, Parameter.VAR_KEYWORD)


def signature_of(name: str, function: Any) -> Signature:
    try:
        signature = inspect.signature(function)
        if signature != ANY_ARGUMENTS:
            return signature
    except Exception:
        pass
    return documented_signature(name, own_doc(function) or "") or ANY_ARGUMENTS


def with_receiver(signature: Signature, receiver: str, is_bound: bool) -> Signature:
    """Signatures of bound methods, and most in docstrings, leave out ``self``."""
    parameters = list(signature.parameters.values())
    if not is_bound and parameters and parameters[0].name == receiver:
        parameters.pop(0)
    while receiver in (parameter.name for parameter in parameters):
        receiver = "_" + receiver
    is_positional = any(parameter.kind == Parameter.POSITIONAL_ONLY for parameter in parameters)
    kind = Parameter.POSITIONAL_ONLY if is_positional else Parameter.POSITIONAL_OR_KEYWORD
    return signature.replace(parameters=[Parameter(receiver, kind), *parameters])


class Source:
    """Stands in a `Signature` for a default or an annotation, and prints as the given code."""

    def __init__(self, code: str) -> None:
        self.code = code

    def __repr__(self) -> str:
        return self.code


def default_of(value: object) -> object:
    if value is Parameter.empty:
        return value
    is_literal = type(value) in (type(None), bool, int, float, str, bytes)
    code = repr(value) if is_literal else "..."
    return Source("..." if len(code) > MAX_DEFAULT_LENGTH or code in ("inf", "-inf", "nan") else code)


class StubWriter:
    def __init__(self, module: types.ModuleType) -> None:
        self.members = members(module)
        self.imports: dict[str, str] = {}
        # The name under which each class is written out. Further names for it become aliases.
        self.classes: dict[int, str] = {}
        for name, value in self.members.items():
            if is_class(value) and getattr(builtins, value.__name__, None) is not value:
                if id(value) not in self.classes or name == value.__name__:
                    self.classes[id(value)] = name

    def imported(self, module: object) -> str | None:
        if type(module) is not str or not all(map(is_name, module.split("."))):
            return None
        alias = "_" + module.replace(".", "_")
        while module not in self.imports and (alias in self.members or alias in self.imports.values()):
            alias += "_"
        return self.imports.setdefault(module, alias)

    def builtin(self, name: str) -> str:
        return f"{self.imported('builtins')}.{name}" if name in self.members else name

    def reference(self, kind: object) -> str | None:
        """Code that names a class, which a docstring gives as text."""
        if type(kind) is str:
            if kind == "None":
                return kind
            kind = self.members.get(kind, getattr(builtins, kind, None))
        if not isinstance(kind, type) or kind is Parameter.empty:
            return None
        if id(kind) in self.classes:
            return self.classes[id(kind)]
        name, module = kind.__name__, getattr(kind, "__module__", "")
        if not is_name(name) or getattr(sys.modules.get(module), name, None) is not kind:
            return None
        if module == "builtins":
            return self.builtin(name)
        alias = self.imported(module)
        return alias and f"{alias}.{name}"

    def annotation(self, kind: object) -> object:
        code = self.reference(kind)
        return Parameter.empty if code is None else Source(code)

    def function(self, name: str, signature: Signature, doc: str | None) -> list[str]:
        if not all(map(is_name, signature.parameters)):
            signature = ANY_ARGUMENTS
        parameters = [
            Parameter(one.name, one.kind, default=default_of(one.default)).replace(
                annotation=self.annotation(one.annotation)
            )
            for one in signature.parameters.values()
        ]
        text = Signature(parameters, return_annotation=self.annotation(signature.return_annotation))
        return [f"def {name}{text}:", INDENT + (repr(doc) if doc else "...")]

    def variable(self, name: str, kind: type | None, doc: str | None = None) -> list[str]:
        code = self.reference(kind) or f"{self.imported('typing')}.Any"
        return [f"{name}: {code}", *([repr(doc)] if doc else [])]

    def method(self, owner: type, name: str, value: object) -> list[str]:
        function = getattr(owner, name)
        signature, doc = signature_of(name, function), own_doc(function)
        if isinstance(value, (staticmethod, types.BuiltinFunctionType)):
            return ["@" + self.builtin("staticmethod"), *self.function(name, signature, doc)]
        if isinstance(value, (classmethod, types.ClassMethodDescriptorType)):
            signature = with_receiver(signature, "cls", is_bound=True)
            return ["@" + self.builtin("classmethod"), *self.function(name, signature, doc)]
        if not inspect.isfunction(function):
            signature = with_receiver(signature, "self", is_bound=False)
        return self.function(name, signature, doc)

    def class_(self, name: str, kind: type, depth: int) -> list[str]:
        own = members(kind)
        bases = []
        for base in kind.__bases__:
            code = self.reference(base)
            if code is None:
                # A base that has no name to go by hands its members down.
                for ancestor in base.__mro__[:-1]:
                    own = {**members(ancestor), **own}
            elif base is not object:
                bases.append(code)

        doc = own_doc(kind)
        body = [repr(doc)] if doc else []
        # A compiled constructor takes any arguments by its own account, and is documented on the class.
        if isinstance(own.get("__init__", object.__init__), types.WrapperDescriptorType):
            if own.pop("__init__", None) or "__new__" in vars(kind):
                signature = with_receiver(signature_of(name, kind), "self", is_bound=True)
                body += self.function("__init__", signature.replace(return_annotation="None"), None)
        for member, value in own.items():
            body += self.definition(member, value, kind, depth + 1)
        head = f"class {name}({', '.join(bases)}):" if bases else f"class {name}:"
        return [head, *(INDENT + line for line in body or ["..."])]

    def definition(self, name: str, value: object, owner: type | None = None, depth: int = 0) -> list[str]:
        try:
            return self.describe(name, value, owner, depth)
        except Exception:  # One member that raises when it is looked at must not cost the rest.
            return self.variable(name, None)

    def describe(self, name: str, value: object, owner: type | None, depth: int) -> list[str]:
        if isinstance(value, type):
            code = self.reference(value)
            if code is not None and (owner is not None or code != name):
                return [f"{name} = {code}"]
            is_expanded = depth < MAX_CLASS_DEPTH and value is not owner
            return self.class_(name, value, depth) if is_expanded else self.variable(name, type)
        if isinstance(value, types.ModuleType):
            alias = self.imported(value.__name__)
            return [f"{name} = {alias}"] if alias else self.variable(name, None)
        if owner is not None and hasattr(type(value), "__get__"):
            if callable(value) or isinstance(value, (staticmethod, classmethod)):
                return self.method(owner, name, value)
            return self.variable(name, None, own_doc(value))
        if inspect.isroutine(value):
            if owner is not None:
                return self.method(owner, name, value)
            return self.function(name, signature_of(name, value), own_doc(value))
        return self.variable(name, type(value), own_doc(value))


def stub_of(module: types.ModuleType) -> str:
    writer = StubWriter(module)
    body = [line for name, value in writer.members.items() for line in writer.definition(name, value)]
    exported = vars(module).get("__all__")
    if isinstance(exported, (list, tuple)):
        body = [line for line in body if not line.startswith("__all__:")]
        body.append(f"__all__ = {[name for name in exported if is_name(name)]!r}")
    doc = own_doc(module)
    imports = [f"import {name} as {alias}" for name, alias in sorted(writer.imports.items())]
    return "\n".join([*([repr(doc)] if doc else []), *imports, *body, ""])
