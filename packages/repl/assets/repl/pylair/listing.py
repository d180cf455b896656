"""Lists of attributes, names and keys, narrowed to what has been typed."""

from __future__ import annotations

import ast
import keyword
import os
import types
from itertools import compress, islice, repeat
from typing import Collection, Iterable, Iterator, NamedTuple, Sequence, cast

from .containers import is_frame, served_names, server_of
from .objects import (
    MISSING,
    class_dict,
    class_has,
    forwarded_to,
    in_class,
    instance_dict,
    is_a,
    is_data_descriptor,
    is_field,
    mro_of,
    unwrapped,
)
from .signatures import plain_repr, signature_of

#: No menu is of use beyond this length, and making a longer one is what would take the time.
MAX_ITEMS = 1000

_PLAIN_DATA = {id(cls) for cls in (int, float, str, bool, bytes, list, dict, tuple, set, type(None))}


class Item(NamedTuple):
    text: str
    #: In the words of IPython's own completer, for which Jupyter has icons.
    kind: str
    signature: str = ""


def starting_with(prefix: str, groups: Iterable[Collection[object]]) -> list[str]:
    """The strings that start so, each once and sorted."""
    found: set[str] = set()
    for group in groups:
        # Another thread may be adding to it. Copying is a single step.
        names = list(group)
        try:
            found.update(_first_matches(prefix, cast("list[str]", names)))
        except TypeError:
            found.update(_first_matches(prefix, [name for name in names if is_a(name, str)]))
    return sorted(found)


def _first_matches(prefix: str, names: list[str]) -> list[str]:
    matches: Iterator[str] = compress(names, map(str.startswith, names, repeat(prefix)))
    shown = [str.__str__(name) for name in islice(matches, MAX_ITEMS)]
    # A prompt inserts what all items have in common, so a cut list must share no more than the whole.
    shared = os.path.commonprefix(shown) if len(shown) == MAX_ITEMS else prefix
    while len(shared) > len(prefix):
        outlier = next((name for name in matches if not str.startswith(name, shared)), None)
        if outlier is None:
            break
        shown.append(str.__str__(outlier))
        shared = os.path.commonprefix([shared, shown[-1]])
    return shown


def identifiers(prefix: str, groups: Iterable[Collection[object]]) -> list[str]:
    """Private names wait for an underscore to be typed, and special ones for two."""
    hidden = {"": "_", "_": "__"}.get(prefix, " ")
    names = starting_with(prefix, groups)
    return [n for n in names if n.isidentifier() and not n.startswith(hidden) and not keyword.iskeyword(n)]


def item_for(name: str, value: object) -> Item:
    if id(type(value)) in _PLAIN_DATA or value is MISSING:
        return Item(name, "instance")
    if is_a(value, types.ModuleType):
        return Item(name, "module")
    if not callable(value):
        return Item(name, "instance")
    return Item(name, "class" if is_a(value, type) else "function", signature_of(value))


def _item_in_class(name: str, member: object, is_on_instance: bool) -> Item:
    if is_field(member):
        return Item(name, "instance")
    if type(member) is staticmethod or not class_has(type(member), "__get__"):
        return item_for(name, unwrapped(member) if type(member) is staticmethod else member)
    if type(member) is classmethod or (callable(member) and not is_data_descriptor(member)):
        return Item(name, "function", signature_of(member, is_on_instance or type(member) is classmethod))
    return Item(name, "property")


def members_of_class(cls: type, prefix: str, is_on_instance: bool) -> list[Item]:
    names = identifiers(prefix, map(class_dict, mro_of(cls)))
    return [_item_in_class(name, in_class(cls, name), is_on_instance) for name in names]


def members_of(value: object, prefix: str, more: Collection[object] = ()) -> list[Item]:
    """What `dir` would list, what well-known kinds of `__getattr__` serve, and `more`."""
    target = forwarded_to(value)
    items = {} if target is MISSING else _stored_members(target, prefix)
    items.update(_stored_members(value, prefix))
    is_table, serve = is_frame(value), server_of(value)
    for name in identifiers(prefix, [served_names(value), more]):
        if name not in items:
            items[name] = Item(name, "column") if is_table else item_for(name, serve(name))
    return list(items.values())


def _stored_members(value: object, prefix: str) -> dict[str, Item]:
    cls = value if is_a(value, type) else type(value)
    items = {item.text: item for item in members_of_class(cls, prefix, cls is not value)}
    own = instance_dict(value)
    for name in identifiers(prefix, [dict.keys(own)]):
        if name not in items or not is_data_descriptor(in_class(cls, name)):
            items[name] = item_for(name, dict.get(own, name, MISSING))
    return items


def names_in(namespaces: Sequence[dict[str, object]], prefix: str) -> list[Item]:
    names = identifiers(prefix, map(dict.keys, namespaces))
    return [item_for(name, look_up(namespaces, name)) for name in names]


def look_up(namespaces: Sequence[dict[str, object]], name: str) -> object:
    for namespace in namespaces:
        value = dict.get(namespace, name, MISSING)
        if value is not MISSING:
            return value
    return MISSING


def key_items(keys: Collection[object], kind: str, typed: str, quote: str, closing: str) -> list[Item]:
    """`typed` follows the opening `quote`. Without a quote, keys are written whole."""
    if not quote:
        sources = [plain_repr(key) for key in islice(keys, MAX_ITEMS)]
        return [Item(source, kind) for source in sources if source and source.startswith(typed)]
    try:
        prefix: str = ast.literal_eval(quote + typed + quote) if "\\" in typed else typed
    except (SyntaxError, ValueError):
        return []
    rests = (key[len(prefix) :] for key in starting_with(prefix, [keys]))
    return [Item(typed + _escaped(rest, quote) + closing, kind) for rest in rests]


def _escaped(text: str, quote: str) -> str:
    if not text.isprintable() or "\\" in text:
        text = "".join(repr(character)[1:-1] for character in text)
    return text.replace(quote, "\\" + quote)
