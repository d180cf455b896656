"""Describes live values to the static engine. `Value` in the package's `protocol.ts` has the shapes."""

from __future__ import annotations

import functools
import types
import typing
from itertools import islice
from typing import Callable, cast

from .child import Message
from .containers import dtype_of, samples_of
from .objects import (
    MISSING,
    attribute,
    class_dict,
    class_module,
    class_name,
    instance_dict,
    is_a,
    is_a_loaded,
    is_field,
    loaded,
    mro_of,
    stored,
    unwrapped,
)
from .signatures import plain_repr
from .sources import kind_of_path

#: Objects inside objects are described this deep.
DEPTH = 3
#: How many attributes and elements are looked at, by the depth that is left.
ATTRIBUTES = (0, 0, 12, 64)
ELEMENTS = (0, 2, 3, 6)

UNKNOWN: Message = {"kind": "unknown"}


def _literal(source: str) -> Message:
    return {"kind": "literal", "source": source}


class Describer:
    def __init__(self, hold: Callable[[object], int], opens_libraries: bool = False) -> None:
        """`opens_libraries` asks for the attributes of instances of installed classes too."""
        self._hold = hold
        self._opens_libraries = opens_libraries

    def describe(self, value: object, depth: int = DEPTH) -> Message:
        # A string or a flag may choose between a function's overloads.
        is_literal = value is None or (depth == DEPTH and (type(value) is str or type(value) is bool))
        source = plain_repr(value) if is_literal else None
        if source:
            return _literal(source)
        if is_a(value, types.ModuleType):
            name = stored(value, "__name__")
            return {"kind": "module", "name": name} if type(name) is str else UNKNOWN
        if is_a(value, type):
            return self._definition(value, value, class_module(value), class_name(value))
        if type(value) is typing.TypeVar:
            return {"kind": "type-variable"}
        if class_module(type(value)) in ("typing", "typing_extensions"):
            name = attribute(value, "_name")
            is_form = type(name) is str and loaded("typing", name) is value
            return self._definition(value, value, "typing", cast(str, name)) if is_form else UNKNOWN
        if value is MISSING or is_a_loaded(value, "types", "GenericAlias"):
            return UNKNOWN
        return (callable(value) and self._function(value, depth)) or self._instance(value, depth)

    def _definition(self, value: object, written: object, module: object, name: str) -> Message:
        """`written` is the class or function under the decorators of `value`."""
        is_importable = type(module) is str and module != "__main__" and loaded(module, name) is value
        return {
            "kind": "definition",
            "handle": self._hold(written),
            "module": module if is_importable else None,
            "name": name,
        }

    def _function(self, value: object, depth: int) -> Message | None:
        if type(value) is types.MethodType:
            function = unwrapped(value.__func__)
            if type(function) is not types.FunctionType:
                return UNKNOWN
            return {"kind": "method", "of": self.describe(value.__self__, depth), "name": function.__name__}
        if type(value) is types.BuiltinFunctionType:
            if value.__self__ is None or is_a(value.__self__, types.ModuleType):
                return self._definition(value, value, value.__module__, value.__name__)
            return {"kind": "method", "of": self.describe(value.__self__, depth), "name": value.__name__}
        # A partial gives what its function does. Its parameters are read from the live object.
        function = unwrapped(value.func if type(value) is functools.partial else value)
        if type(function) is types.FunctionType:
            return self._definition(value, function, function.__module__, function.__qualname__)
        return None

    def _instance(self, value: object, depth: int) -> Message:
        cls = type(value)
        described = _instance_of(self.describe(cls), self._arguments(value, depth))
        if ATTRIBUTES[depth] and (self._opens_libraries or not _is_installed(cls)):
            described["attributes"] = [
                [name, self.describe(held, depth - 1)]
                for name, held in _attributes(value, ATTRIBUTES[depth])
                if _tells_its_type(held)
            ]
        return described

    def _arguments(self, value: object, depth: int) -> list[list[Message]]:
        """The members of a union for each of the class's type parameters."""
        if type(value) is loaded("numpy", "ndarray"):
            scalar = _instance_of(self.describe(getattr(dtype_of(value), "type")), [])
            shape = self.describe(getattr(value, "shape"), DEPTH - 1)
            return [[shape], [_instance_of(self.describe(loaded("numpy", "dtype")), [[scalar]])]]
        samples = samples_of(value, ELEMENTS[depth])
        if not samples or not samples[0]:
            return []
        arguments = [[self.describe(one, depth - 1) for one in part] for part in samples]
        if type(value) is not tuple:
            return arguments
        is_whole = len(value) == len(arguments[0])
        return [[one] for one in arguments[0]] if is_whole else [arguments[0], [_literal("...")]]


def _instance_of(cls: Message, arguments: list[list[Message]]) -> Message:
    return {"kind": "instance", "cls": cls, "arguments": arguments, "attributes": []}


def _is_installed(cls: type) -> bool:
    module = class_module(cls)
    path = stored(loaded(module), "__file__")
    return module != "__main__" and (type(path) is not str or kind_of_path(path) != "project")


def _attributes(value: object, count: int) -> list[tuple[str, object]]:
    found = list(islice(dict.items(instance_dict(value)), count))
    for cls in mro_of(type(value)):
        if "__slots__" in class_dict(cls):
            slots = [name for name, member in class_dict(cls).items() if is_field(member)]
            found += [(name, attribute(value, name)) for name in slots]
    return [(name, held) for name, held in found[:count] if type(name) is str and name.isidentifier()]


def _tells_its_type(value: object) -> bool:
    """None, a sentinel and an empty list are placeholders, and the source knows better what will be there."""
    samples = samples_of(value, 1)
    return value is not None and type(value) is not object and (samples is None or bool(samples[0]))
