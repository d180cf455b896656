"""What the child process may ask during one Tab. `LiveSession` in the package's `protocol.ts` mirrors it."""

from __future__ import annotations

import ast
import builtins
import types
from typing import Callable, Collection, Iterable, Sequence, cast

from .child import Message
from .containers import is_frame, item_of, keys_of, server_of
from .listing import Item, key_items, look_up, members_of, members_of_class, names_in
from .objects import MISSING, attribute, bases_of, class_has, class_name, in_class, is_a, loaded, stored
from .signatures import parameters_of, plain_repr
from .sources import find_source, own_functions
from .values import Describer


class Questions:
    """Objects are known by handles, which last for this Tab only, so that no data is kept alive."""

    def __init__(
        self,
        namespaces: Sequence[dict[str, object]],
        cells: Callable[[], Sequence[str]],
        evaluates: bool | None,
    ) -> None:
        self._namespaces = namespaces
        self._cells = cells
        self._evaluates = evaluates
        self._held: list[object] = []
        self._handles: dict[int, int] = {}

    def walk(self, root: str, steps: list[dict[str, str]], evaluates: bool) -> list[int]:
        """The value of the name and of each step after it, as far as they can be had."""
        if self._evaluates is None:
            self._evaluates = evaluates
        values = [self._look_up(root)]
        for step in steps:
            if values[-1] is MISSING:
                break
            if "attribute" in step:
                values.append(self._attribute(values[-1], step["attribute"]))
            else:
                key = self._key(step.get("key") or step.get("get", ""))
                is_lookup = "key" in step or in_class(type(values[-1]), "get") is vars(dict)["get"]
                values.append(item_of(values[-1], key) if is_lookup and key is not MISSING else MISSING)
        return [self._hold(value) for value in values if value is not MISSING]

    def find(self, module: str, name: str) -> int | None:
        value = loaded(module, name)
        is_found = is_a(value, type) if name else is_a(value, types.ModuleType)
        return self._hold(value) if is_found else None

    def describe(self, handle: int, deep: bool) -> Message:
        return Describer(self._hold, deep).describe(self._held[handle])

    def variables(self, names: list[str], within: int | None, deep: bool) -> list[object]:
        """The global variables of the session, or of the definition `within`."""
        functions = [] if within is None else own_functions(self._held[within])
        namespaces = [*(function.__globals__ for function in functions[:1]), *self._namespaces]
        describer = Describer(self._hold, deep)
        values = ((name, look_up(namespaces, name)) for name in names)
        return [[name, describer.describe(value)] for name, value in values if value is not MISSING]

    def origin(self, handle: int) -> Message:
        definition = self._held[handle]
        name = ""
        bases = None
        if is_a(definition, type):
            name = class_name(definition).rpartition(".")[2]
            bases = [Describer(self._hold).describe(base) for base in bases_of(definition)]
        elif type(definition) is types.FunctionType:
            name = definition.__code__.co_name
        text, line = (name and find_source(definition, name, self._cells())) or (None, None)
        return {"name": name, "text": text, "line": line, "bases": bases}

    def names(self, typed: str) -> list[Item]:
        return names_in([*self._namespaces, vars(builtins)], typed)

    def members(self, handle: int, typed: str) -> Message:
        value = self._held[handle]
        listed = self._evaluate(lambda: dir(value)) if self._evaluates else MISSING
        is_module = is_a(value, types.ModuleType)
        is_dynamic = class_has(type(value), "__getattr__") and not is_frame(value)
        return {
            "items": members_of(value, typed, listed if type(listed) is list else ()),
            "isDynamic": is_dynamic or (is_module and stored(value, "__getattr__") is not MISSING),
        }

    def inherited(self, handle: int, typed: str) -> Message:
        """What every instance of this class has."""
        cls = cast(type, self._held[handle])
        return {
            "items": members_of_class(cls, typed, is_on_instance=True),
            "isDynamic": class_has(cls, "__getattr__"),
            "hasDict": class_has(cls, "__dict__"),
        }

    def keys(self, handle: int, through: str | None, typed: str, quote: str, closing: str) -> list[Item]:
        value = self._held[handle]
        keys: Collection[object] = keys_of(value, through)
        if not keys and through is None and self._evaluates:
            offer = cast("Callable[[], Iterable[object]]", attribute(value, "_ipython_key_completions_"))
            offered = self._evaluate(lambda: list(offer()))
            keys = offered if type(offered) is list else ()
        return key_items(keys, "column" if is_frame(value) else "dict key", typed, quote, closing)

    def parameters(self, handle: int) -> list[str]:
        return parameters_of(self._held[handle]) or []

    def _hold(self, value: object) -> int:
        if id(value) not in self._handles:
            self._handles[id(value)] = len(self._held)
            self._held.append(value)
        return self._handles[id(value)]

    def _look_up(self, name: str) -> object:
        return look_up([*self._namespaces, vars(builtins)], name)

    def _attribute(self, value: object, name: str) -> object:
        found = attribute(value, name)
        if found is MISSING and self._evaluates:
            found = self._evaluate(lambda: getattr(value, name))
        is_served = is_a(value, type) or not class_has(type(value), name)
        return server_of(value)(name) if found is MISSING and is_served else found

    def _key(self, source: str) -> object:
        """A literal, or a variable that holds one."""
        try:
            key = self._look_up(source) if source.isidentifier() else MISSING
            key = ast.literal_eval(source) if key is MISSING else key
        except (SyntaxError, TypeError, ValueError):
            return MISSING
        return key if plain_repr(key) else MISSING

    @staticmethod
    def _evaluate(run: Callable[[], object]) -> object:
        """Runs the user's code, which they have allowed. Nothing that it raises may end the session."""
        try:
            return run()
        except (Exception, SystemExit):
            return MISSING
