"""One Tab, as a conversation with the child process, and what happens when that goes wrong."""

from __future__ import annotations

import os
import sys
import threading
import time
from typing import Callable, Dict, List, NamedTuple, Sequence, cast

from .child import Child, Gone, Message, Slow
from .listing import Item
from .questions import Questions
from .sources import kind_of_path


class Options:
    #: None leaves it to the project's settings.
    evaluate_properties: bool | None = None
    timeout = 3.0


def configure(*, evaluate_properties: bool | None = None, timeout: float | None = None) -> None:
    """Changes how Tab works for the rest of this session.

    `evaluate_properties` lets it run the properties before the cursor, with `__getattr__` and `__dir__`.
    `timeout` is the number of seconds after which the prompt's own completer answers.
    """
    if evaluate_properties is not None and not isinstance(evaluate_properties, bool):
        raise TypeError(f"evaluate_properties must be True or False, not {evaluate_properties!r}")
    if timeout is not None:
        if not 0 < timeout <= 3600:
            raise ValueError(f"timeout must be above 0 and at most 3600 seconds, not {timeout!r}")
        Options.timeout = timeout
    if evaluate_properties is not None:
        Options.evaluate_properties = evaluate_properties


class Answer(NamedTuple):
    #: What is at the cursor: "member", "name", "argument", "key", "string", "import" or "other".
    place: str
    #: The text before the cursor that each item replaces, and starts with.
    typed: str
    items: list[Item]


class Completer:
    def __init__(self, cells: Callable[[], Sequence[str]], tell: Callable[[str], None]) -> None:
        """`cells` gives what has been typed so far, and `tell` shows a message to the user."""
        self._cells = cells
        self._tell = tell
        self._told: set[type] = set()
        self._lock = threading.Lock()
        self._request = 0
        self._is_overdue = False
        self._child: Child | None = None
        try:
            self._child = Child()
        except Gone as error:
            self._report(error)

    def complete(self, before: str, after: str, namespaces: Sequence[dict[str, object]]) -> Answer | None:
        """What fits between these two texts. None means that the prompt's own completer should answer."""
        with self._lock:
            try:
                return self._converse(self._child, before, after, namespaces) if self._child else None
            except Exception as error:
                self._is_overdue = isinstance(error, Slow)
                if isinstance(error, Gone):
                    self.close()
                self._report(error)
                return None

    def close(self) -> None:
        if self._child:
            self._child.close()
        self._child = None

    def _converse(
        self, child: Child, before: str, after: str, namespaces: Sequence[dict[str, object]]
    ) -> Answer:
        if self._is_overdue:
            # Only the first Tab waits for a process that is stuck. It is back once it has said something.
            child.receive(deadline=0)
            self._is_overdue = False
        self._request += 1
        deadline = time.monotonic() + Options.timeout
        request: Message = {"before": before, "after": after, "python": describe_python()}
        child.send({"id": self._request, "complete": request}, deadline)
        questions = Questions(namespaces, self._cells, Options.evaluate_properties)
        while True:
            message = child.receive(deadline)
            if message.get("id") != self._request:
                continue
            if "error" in message:
                raise RuntimeError(message["error"])
            if "ask" not in message:
                items = [Item(*row) for row in cast(List[List[str]], message["items"])]
                return Answer(str(message["place"]), str(message["typed"]), items)
            asked_at = time.monotonic()
            reply = getattr(questions, str(message["ask"]))(**cast(Dict[str, object], message["about"]))
            # The time that a property takes is the user's own choice.
            deadline += time.monotonic() - asked_at
            child.send({"id": self._request, "reply": reply}, deadline)

    def _report(self, error: Exception) -> None:
        kind: type
        if isinstance(error, Gone):
            kind, text = Gone, f"is not running ({error}), so the prompt's own completer answers"
        elif isinstance(error, Slow):
            kind, text = Slow, "is slow, so the prompt's own completer answers until it is back"
        else:
            kind, text = Exception, f"failed ({error}), so the prompt's own completer answers"
        if kind not in self._told:
            self._told.add(kind)
            self._tell(f"pylair {text}. That one may run properties.")


def describe_python() -> Message:
    """Where imports come from now. The user may change folder and `sys.path` at any time."""
    paths = []
    for entry in sys.path:
        try:
            if type(entry) is str:
                paths.append(os.path.abspath(entry))
        except FileNotFoundError:
            # The working folder has been removed.
            continue
    return {
        "executable": sys.executable,
        "minor": sys.version_info[1],
        "paths": [{"path": path, "kind": kind_of_path(path)} for path in paths],
    }
