"""The keys and items of the containers whose insides are known: Python's own, numpy's and pandas's."""

from __future__ import annotations

import collections
import gc
import os
import types
from itertools import islice
from typing import Callable, Collection, Iterable, Mapping, cast

from .objects import (
    MISSING,
    attribute,
    class_has,
    class_module,
    forwarded_to,
    in_class,
    is_a,
    is_a_loaded,
    loaded,
    stored,
    with_plain_keys,
)

#: The methods of a mapping whose first argument is a key.
KEY_METHODS = {"get", "pop", "setdefault"}
#: What of a DataFrame takes the names of its columns.
COLUMN_TAKERS = set(
    """at loc get pop groupby sort_values set_index drop drop_duplicates dropna duplicated explode filter
    melt merge nlargest nsmallest pivot pivot_table plot value_counts""".split()
)
SEQUENCES: tuple[type, ...] = (list, tuple, collections.deque)


def is_frame(value: object) -> bool:
    return is_a_loaded(value, "pandas", "DataFrame")


def keys_of(value: object, through: str | None = None) -> Collection[object]:
    """What can stand in `value[…]`, or in `value.through(…)`."""
    if is_frame(value):
        return _labels(value) if through is None or through in COLUMN_TAKERS else ()
    if through is not None and through not in KEY_METHODS:
        return ()
    if is_a_loaded(value, "pandas", "Series"):
        return _labels(value)
    if is_a_loaded(value, "pandas.core.groupby", "DataFrameGroupBy"):
        return keys_of(stored(value, "obj"))
    if is_a_loaded(value, "numpy", "ndarray"):
        return getattr(dtype_of(value), "names") or ()
    if value is os.environ:
        return list(os.environ)
    if is_a_loaded(value, "enum", "EnumMeta"):
        return served_names(value)
    dicts = _dicts_behind(value)
    return dict.keys(dicts[0]) if len(dicts) == 1 else [key for one in dicts for key in dict.keys(one)]


def item_of(value: object, key: object) -> object:
    """`value[key]`, or `MISSING`. The key is made of Python's own types."""
    getter = in_class(type(value), "__getitem__")
    try:
        if any(getter is in_class(cls, "__getitem__") for cls in SEQUENCES):
            return cast("Callable[[object, object], object]", getter)(value, key)
        if _is_plain_array(value) or (type(key) is str and _is_plain_frame(value)):
            return cast("Mapping[object, object]", value)[key]
        mappings = (dict, types.MappingProxyType, collections.UserDict, collections.ChainMap)
        if any(getter is in_class(cls, "__getitem__") for cls in mappings):
            found = (dict.get(with_plain_keys(one), key, MISSING) for one in _dicts_behind(value))
            return next((item for item in found if item is not MISSING), MISSING)
    except (LookupError, TypeError, ValueError):
        pass
    return MISSING


def samples_of(value: object, count: int) -> list[list[object]] | None:
    """Some values for each type parameter of a standard container. None for anything else."""
    if class_module(type(value)) not in ("builtins", "collections"):
        return None
    if is_a(value, dict):
        keys = list(islice(dict.keys(value), count))
        return (
            [keys] if type(value) is collections.Counter else [keys, list(islice(dict.values(value), count))]
        )
    if any(type(value) is cls for cls in (*SEQUENCES, set, frozenset)):
        return [list(islice(cast("Iterable[object]", value), count))]
    return None


def served_names(value: object) -> Collection[object]:
    """The attributes that a well-known kind of `__getattr__` takes from a container."""
    if is_frame(value) or is_a_loaded(value, "pandas.core.groupby", "DataFrameGroupBy"):
        return keys_of(value)
    return dict.keys(_served_dict(value))


def server_of(value: object) -> Callable[[str], object]:
    """Gives what a well-known kind of `__getattr__` would give for a name, or `MISSING`."""
    if is_frame(value):
        return lambda name: item_of(value, name)
    target = forwarded_to(value)
    if target is not MISSING:
        return lambda name: attribute(target, name)
    served = with_plain_keys(_served_dict(value))
    return lambda name: dict.get(served, name, MISSING)


def dtype_of(array: object) -> object:
    return cast(
        "types.GetSetDescriptorType", in_class(cast(type, loaded("numpy", "ndarray")), "dtype")
    ).__get__(array)


def _served_dict(value: object) -> dict[object, object]:
    holder = value
    if is_a_loaded(value, "enum", "EnumMeta"):
        holder = attribute(value, "_member_map_")
    elif not class_has(type(value), "__getattr__"):
        return {}
    elif not is_a(value, dict):
        holder = attribute(value, "__pydantic_extra__")
    return holder if is_a(holder, dict) else {}


def _dicts_behind(value: object, depth: int = 4) -> list[dict[object, object]]:
    if is_a(value, dict):
        return [value]
    inner: object = []
    if type(value) is types.MappingProxyType:
        # Its own methods would call those of the mapping that it shows.
        inner = gc.get_referents(value)
    elif is_a(value, collections.UserDict):
        inner = [stored(value, "data")]
    elif is_a(value, collections.ChainMap):
        inner = stored(value, "maps")
    if type(inner) is not list or depth == 0:
        return []
    return [one for mapping in inner for one in _dicts_behind(mapping, depth - 1)]


def _labels(table: object) -> list[object]:
    """A DataFrame's columns or a Series's index, past anything that a subclass overrides."""
    manager = stored(table, "_mgr")
    if not class_module(type(manager)).startswith("pandas"):
        return []
    labels = getattr(manager, "axes")[0]
    if type(labels) is loaded("pandas", "MultiIndex"):
        labels = labels.levels[0]
    # Other kinds of index hold numbers and dates, perhaps many millions.
    is_text = type(labels) is loaded("pandas", "Index") and labels.dtype.kind in "OU"
    # Slicing the index itself may compare its labels.
    return cast("list[object]", labels.array[:1_000_000].tolist()) if is_text else []


def _is_plain_array(value: object) -> bool:
    return type(value) is loaded("numpy", "ndarray")


def _is_plain_frame(value: object) -> bool:
    """Whether picking a column runs pandas alone. It hashes the labels, and copies `attrs`."""
    if type(value) is not loaded("pandas", "DataFrame"):
        return False
    attrs = stored(value, "_attrs")
    labels = _labels(value)
    return type(attrs) is dict and not attrs and bool(labels) and all(type(one) is str for one in labels)
