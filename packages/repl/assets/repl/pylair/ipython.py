"""Tab in IPython and in Jupyter kernels.

IPython's matcher API carries no signatures, and would run jedi beside us. So this stands in front of the
completer, and calls it for magics, paths and LaTeX with the parts that read Python objects switched off.
"""

from __future__ import annotations

import contextlib
import re
import sys
from typing import TYPE_CHECKING, Callable, Iterator

from .completer import Answer, Completer, configure

if TYPE_CHECKING:
    from typing import Protocol

    class History(Protocol):
        input_hist_parsed: list[str]

    class Magics(Protocol):
        magics: dict[str, dict[str, object]]

    class Shell(Protocol):
        """What is used of IPython's `InteractiveShell`."""

        Completer: object
        automagic: bool
        history_manager: History
        magics_manager: Magics
        user_ns: dict[str, object]
        user_global_ns: dict[str, object]
        register_magic_function: Callable[[Callable[[str], None], str, str], None]


#: The completer's methods that evaluate Python, under the names that they have had since IPython 7.
EVALUATING = (
    "_jedi_matches",
    "python_matches",
    "python_matcher",
    "python_func_kw_matches",
    "dict_key_matches",
)
#: And those that have nothing to add at a place. Its completer for `from module import` imports the module.
COMMANDS = ("magic_matches", "magic_matcher", "dispatch_custom_completer")
PATHS = ("file_matches", "file_matcher")
NEEDLESS = {
    "member": COMMANDS,
    "string": COMMANDS,
    "argument": COMMANDS + PATHS,
    "import": COMMANDS + PATHS,
    "key": COMMANDS + PATHS,
}

#: What may stand before Python code on a line: a magic that takes code, with its options, or a `?`.
BEFORE_CODE = re.compile(
    r"(\s*)(?:(?:\w+\s*=\s*)?%{1,2}(?:time|timeit|prun|debug|p(?:info2?|doc|def|source|file))\s+"
    r"(?:-[nrplsTD]\s*\S+\s+|--?[a-z][\w-]*\s+)*|\?{1,2})"
)
ESCAPED = re.compile(r"(\s*)(?:[\w.]+\s*=\s*)?(?:!(?!=)|%{1,2}(?:[^\W\d]|$))")
COMMAND = re.compile(r"(\s*)(\w+)\s+(?![\s=(,])")

_loaded: dict[int, Extension] = {}


def load_ipython_extension(shell: Shell) -> None:
    unload_ipython_extension(shell)
    _loaded[id(shell)] = Extension(shell)
    shell.register_magic_function(pylair_magic, "line", "pylair")


def unload_ipython_extension(shell: Shell) -> None:
    extension = _loaded.pop(id(shell), None)
    if extension:
        extension.remove()
        shell.magics_manager.magics["line"].pop("pylair", None)


def pylair_magic(line: str) -> None:
    """`%pylair evaluate on` lets Tab run the properties before the cursor, until `%pylair evaluate off`."""
    words = line.split()
    if words not in (["evaluate", "on"], ["evaluate", "off"]):
        raise sys.modules["IPython.core.error"].UsageError("write `%pylair evaluate on` or `off`")
    configure(evaluate_properties=words[1] == "on")


def _no_matches(*arguments: object, **keywords: object) -> list[str]:
    return []


class Extension:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._completer = Completer(
            lambda: shell.history_manager.input_hist_parsed,
            lambda message: print(message, file=sys.stderr, flush=True),
        )
        self._own_completions = getattr(shell.Completer, "completions")
        self._own_complete = getattr(shell.Completer, "complete")
        vars(shell.Completer).update(completions=self._completions, complete=self._complete)

    def remove(self) -> None:
        for name in ("completions", "complete"):
            vars(self._shell.Completer).pop(name, None)
        self._completer.close()

    def _completions(self, text: str, offset: int) -> Iterator[object]:
        try:
            answer = self._answer(text[:offset], text[offset:])
        except KeyboardInterrupt:
            return
        with self._without_python(answer):
            others = list(self._own_completions(text, offset))
        if answer:
            completion = sys.modules["IPython.core.completer"].Completion
            start = offset - len(answer.typed)
            is_terminal = hasattr(self._shell, "pt_app")
            for word, kind, signature in answer.items:
                # The terminal's menu shows the kind, and a signature only for a function.
                shown = kind + signature if is_terminal and kind == "class" else kind
                yield completion(start, offset, word, type=shown, signature=signature, _origin="pylair")
        yield from others

    def _complete(
        self, text: str | None = None, line_buffer: str | None = None, cursor_pos: int | None = None
    ) -> tuple[str, list[str]]:
        """The older interface, which has one start for all items. Emacs and some kernels use it."""
        line = line_buffer or text or ""
        end = len(line) if cursor_pos is None else cursor_pos
        answer = self._answer(line[:end], line[end:])
        with self._without_python(answer):
            stem, others = self._own_complete(text, line_buffer, cursor_pos)
        if not answer or not answer.items:
            return stem, others
        words = [item.text for item in answer.items]
        return answer.typed, words + (others if stem == answer.typed else [])

    def _answer(self, before: str, after: str) -> Answer | None:
        *earlier, line = before.split("\n")
        code = self._code_in(line)
        # A backslash begins the name of a LaTeX symbol.
        if code is None or re.search(r"\\\w*$", line) and not re.search("[\"']", line):
            return Answer("other", "", [])
        lines = [self._code_in(one) or re.sub(r"\S.*", "pass", one) for one in earlier]
        namespaces = [self._shell.user_ns, self._shell.user_global_ns]
        return self._completer.complete("\n".join([*lines, code]), after, namespaces)

    def _code_in(self, line: str) -> str | None:
        """The Python in a line. None if the line is a shell command, or a magic that takes none."""
        command = COMMAND.match(line)
        if command and self._shell.automagic and command[2] not in self._shell.user_ns:
            if command[2] in self._shell.magics_manager.magics["line"]:
                line = f"{command[1]}%{line.lstrip()}"
        magic = BEFORE_CODE.match(line)
        if magic:
            return magic[1] + line[magic.end() :]
        return None if ESCAPED.match(line) else line

    @contextlib.contextmanager
    def _without_python(self, answer: Answer | None) -> Iterator[None]:
        """With no answer from pylair, IPython's completer is left whole."""
        names = (*EVALUATING, *NEEDLESS.get(answer.place, ())) if answer else ()
        overrides = vars(self._shell.Completer)
        earlier = {name: overrides[name] for name in names if name in overrides}
        try:
            overrides.update(dict.fromkeys(names, _no_matches))
            yield
        finally:
            for name in names:
                overrides.pop(name, None)
            overrides.update(earlier)
