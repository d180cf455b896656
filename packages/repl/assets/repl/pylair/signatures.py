"""The parameters of a live callable. `inspect.signature` would run its `__getattr__` and each `__repr__`."""

from __future__ import annotations

import functools
import inspect
import re
import types

from .objects import attribute, in_class, is_a, unwrapped

MAX_DEFAULT_LENGTH = 24
_COMPILED = (types.BuiltinFunctionType, types.MethodDescriptorType, types.ClassMethodDescriptorType)


def plain_repr(value: object) -> str | None:
    """The source of a value whose `repr` is Python's own and reads back."""
    cls = type(value)
    if type(value) is int:
        return repr(value) if value.bit_length() <= 256 else None
    if type(value) is tuple:
        is_plain = len(value) <= 8 and all(type(one) is not tuple and plain_repr(one) for one in value)
        return repr(value) if is_plain else None
    if type(value) is str or type(value) is bytes:
        return repr(value) if len(value) <= 200 else None
    return repr(value) if value is None or cls is bool or cls is float else None


def signature_of(value: object, is_bound: bool = False) -> str:
    """Such as `(a, b=1)`, or empty if the object does not tell."""
    parameters = parameters_of(value, is_bound)
    return "" if parameters is None else f"({', '.join(parameters)})"


def parameters_of(value: object, is_bound: bool = False) -> list[str] | None:
    """Each as it is written, with the `/` and `*` between them. `is_bound` leaves out the first."""
    if type(value) is types.MethodType:
        value, is_bound = value.__func__, True
    elif type(value) is functools.partial and type(value.func) is not functools.partial:
        parameters = parameters_of(value.func)
        return parameters and _without_first(parameters, len(value.args))
    elif is_a(value, type):
        constructors = (unwrapped(in_class(value, name)) for name in ("__init__", "__new__"))
        value, is_bound = next((one for one in constructors if type(one) is types.FunctionType), None), True
    value = unwrapped(value)
    if type(value) is types.FunctionType:
        return _without_first(_of_function(value), int(is_bound))
    if any(type(value) is cls for cls in _COMPILED):
        return _of_text(getattr(value, "__text_signature__", None))
    call = attribute(value, "__call__")
    return parameters_of(call) if type(call) is types.MethodType and call.__func__ is not value else None


def _without_first(parameters: list[str], count: int) -> list[str]:
    while parameters and (parameters[0] == "/" or (count > 0 and not parameters[0].startswith("*"))):
        count -= parameters.pop(0) != "/"
    return parameters


def _of_function(function: types.FunctionType) -> list[str]:
    code = function.__code__
    positional, named = code.co_argcount, code.co_argcount + code.co_kwonlyargcount
    names = code.co_varnames
    defaults = dict(zip(reversed(names[:positional]), reversed(function.__defaults__ or ())))
    defaults.update(function.__kwdefaults__ or {})
    written = [f"{name}={_default(defaults[name])}" if name in defaults else name for name in names[:named]]
    has_rest = bool(code.co_flags & inspect.CO_VARARGS)
    if has_rest or named > positional:
        written.insert(positional, f"*{names[named]}" if has_rest else "*")
    if code.co_flags & inspect.CO_VARKEYWORDS:
        written.append(f"**{names[named + has_rest]}")
    only_positional: int = getattr(code, "co_posonlyargcount", 0)
    if only_positional:
        written.insert(only_positional, "/")
    return written


def _default(value: object) -> str:
    text = plain_repr(value)
    return text if text and len(text) <= MAX_DEFAULT_LENGTH else "..."


def _of_text(text: str | None) -> list[str] | None:
    """From a compiled function's own account, such as `($self, /, sep=None)`."""
    if not text:
        return None
    parts = re.split(r",\s+(?=[*/\w])", text[1:-1].replace("<unrepresentable>", "..."))
    return _without_first([part for part in parts if part and not part.startswith("$")], 0)
