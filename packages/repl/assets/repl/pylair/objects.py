"""Python's attribute lookup, done by hand so that it stops wherever code would run.

`inspect.getattr_static` is not enough: it hashes classes, which runs a metaclass's `__hash__`, and it reads
the `__dict__` of a compiled proxy, which loads what the proxy stands for.
"""

from __future__ import annotations

import collections
import sys
import types
from typing import TYPE_CHECKING, Callable, Mapping, TypeVar, cast

if TYPE_CHECKING:
    from typing import TypeGuard

T = TypeVar("T")

#: Stands for a value that is absent, or that only running code could give.
MISSING = object()

mro_of: Callable[[type], tuple[type, ...]] = vars(type)["__mro__"].__get__
bases_of: Callable[[type], tuple[type, ...]] = vars(type)["__bases__"].__get__
class_dict: Callable[[type], Mapping[str, object]] = vars(type)["__dict__"].__get__
class_name: Callable[[type], str] = vars(type)["__qualname__"].__get__
_class_module: Callable[[type], object] = vars(type)["__module__"].__get__

_TUPLE_FIELD = type(vars(collections.namedtuple("Pair", "first"))["first"])
#: Descriptors that read a stored field. A named tuple's are plain properties in Python 3.7.
_FIELDS = {id(types.MemberDescriptorType), id(_TUPLE_FIELD)} - {id(property)}
_METHODS = {
    id(types.FunctionType),
    id(types.MethodDescriptorType),
    id(types.WrapperDescriptorType),
    id(types.ClassMethodDescriptorType),
}
_PLAIN_KEYS = {id(cls) for cls in (str, bytes, int, bool, float, type(None))}
#: Attributes are read too often for the names of a larger object to be checked each time.
_MAX_CHECKED_NAMES = 2000


def is_a(value: object, cls: type[T]) -> TypeGuard[T]:
    """`isinstance`, without asking the value for its `__class__` or the class for its opinion."""
    return type.__subclasscheck__(cls, type(value))


def class_module(cls: type) -> str:
    try:
        name = _class_module(cls)
    except AttributeError:
        return ""
    return name if type(name) is str else ""


def in_class(cls: type, name: str) -> object:
    for owner in mro_of(cls):
        found = class_dict(owner).get(name, MISSING)
        if found is not MISSING:
            return found
    return MISSING


def class_has(cls: type, name: str) -> bool:
    return in_class(cls, name) is not MISSING


def is_field(member: object) -> bool:
    return id(type(member)) in _FIELDS


def with_plain_keys(mapping: dict[T, object]) -> dict[T, object]:
    """The dict, or a copy without the keys whose own `__eq__` a lookup would run on meeting their hash."""
    if _PLAIN_KEYS.issuperset(map(id, map(type, dict.keys(mapping)))):
        return mapping
    items = ((str.__str__(key) if is_a(key, str) else key, item) for key, item in list(dict.items(mapping)))
    return {cast(T, key): item for key, item in items if _is_plain_key(key)}


def _is_plain_key(key: object) -> bool:
    return all(map(_is_plain_key, key)) if type(key) is tuple else id(type(key)) in _PLAIN_KEYS


def instance_dict(value: object) -> dict[str, object]:
    """It may be of a subclass of `dict`, so read it with `dict`'s own methods."""
    if is_a(value, type):
        return {}
    for owner in mro_of(type(value)):
        members = class_dict(owner)
        descriptor = members.get("__dict__")
        if type(descriptor) is types.GetSetDescriptorType:
            is_pythons_own = (descriptor.__doc__ or "").startswith("dictionary for instance variables")
            if not is_pythons_own and "__getattr__" in members:
                return {}
        elif type(descriptor) is not types.MemberDescriptorType:
            continue
        found = _read(descriptor, value, owner)
        if not is_a(found, dict):
            return {}
        is_checked = not is_a(value, types.ModuleType) and dict.__len__(found) <= _MAX_CHECKED_NAMES
        return with_plain_keys(found) if is_checked else found
    return {}


def stored(value: object, name: str) -> object:
    return dict.get(instance_dict(value), name, MISSING)


def is_data_descriptor(member: object) -> bool:
    cls = type(member)
    return class_has(cls, "__get__") and (class_has(cls, "__set__") or class_has(cls, "__delete__"))


def attribute(value: object, name: str) -> object:
    """`getattr(value, name)`, or `MISSING`."""
    cls = type(value)
    if name == "__class__":
        return cls
    inherited = in_class(cls, name)
    if name == "__dict__" and type(inherited) is types.GetSetDescriptorType:
        return class_dict(value) if is_a(value, type) else instance_dict(value)
    if not is_data_descriptor(inherited):
        own = _bind(in_class(value, name), None, value) if is_a(value, type) else stored(value, name)
        if own is not MISSING:
            return own
    return _bind(inherited, value, cls)


def loaded(module: str, name: str = "") -> object:
    """What a dotted name means in a module that has been imported already."""
    value: object = sys.modules.get(module, MISSING)
    for part in filter(None, name.split(".")):
        value = attribute(value, part)
    return value


def is_a_loaded(value: object, module: str, name: str) -> bool:
    """`is_a` for a class of a library that must not be imported for the question."""
    cls = loaded(module, name)
    return is_a(cls, type) and is_a(value, cls)


def unwrapped(value: object) -> object:
    """The function under `staticmethod`, `classmethod` and decorators that use `functools.wraps`."""
    for _ in range(16):
        is_holder = type(value) is staticmethod or type(value) is classmethod
        inner = attribute(value, "__func__") if is_holder else stored(value, "__wrapped__")
        if inner is MISSING:
            break
        value = inner
    return value


def forwarded_to(value: object) -> object:
    """What a proxy stands for, if its `__getattr__` is of the form `getattr(self._wrapped, name)`."""
    method = in_class(type(value), "__getattr__")
    if type(method) is not types.FunctionType or "getattr" not in method.__code__.co_names:
        return MISSING
    held = [
        one for one in (attribute(value, name) for name in method.__code__.co_names) if one is not MISSING
    ]
    return held[0] if len(held) == 1 else MISSING


def _bind(member: object, instance: object, cls: type) -> object:
    """The descriptor protocol, for the descriptors that are Python's own."""
    kind = type(member)
    if not class_has(kind, "__get__") or kind is types.MethodType:
        return member
    if kind is staticmethod:
        return attribute(member, "__func__")
    if kind is classmethod:
        function = attribute(member, "__func__")
        return types.MethodType(function, cls) if type(function) is types.FunctionType else MISSING
    if id(kind) in _METHODS or is_field(member) or (kind is property and instance is None):
        return _read(member, instance, cls)
    return MISSING


def _read(descriptor: object, instance: object, cls: type) -> object:
    try:
        return cast("types.MemberDescriptorType", descriptor).__get__(instance, cls)
    except (AttributeError, IndexError, TypeError):
        return MISSING
