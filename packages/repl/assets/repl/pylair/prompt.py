"""Tab at the standard prompt: the readline one, and the one that came with Python 3.13."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING, Callable, Sequence

from .completer import Answer, Completer

if TYPE_CHECKING:
    from typing import Protocol

    class Console(Protocol):
        finish: Callable[[], None]
        restore: Callable[[], None]
        prepare: Callable[[], None]

    class Reader(Protocol):
        """The line editor of the newer prompt."""

        buffer: list[str]
        pos: int
        history: list[str]
        more_lines: object
        console: Console
        dirty: bool


def install_after_readline(namespace: dict[str, object]) -> None:
    """Python sets up its completer and reads its history only after the start-up file has run."""
    set_up: Callable[[], None] = getattr(sys, "__interactivehook__", lambda: None)

    def hook() -> None:
        setattr(sys, "__interactivehook__", set_up)
        set_up()
        if "readline" in sys.modules or "_pyrepl.readline" in sys.modules:
            Prompt(namespace)
        else:
            print("pylair: this Python has no readline module, so Tab completes nothing.", file=sys.stderr)

    setattr(sys, "__interactivehook__", hook)


def words_for(answer: Answer, before: str, stem: str) -> list[str]:
    """The items as replacements for `stem`, the prompt's idea of the word before the cursor."""
    head = before[: len(before) - len(answer.typed)]
    words = []
    for text, kind, signature in answer.items:
        if kind == "function" and answer.place != "import":
            text += "()" if signature == "()" else "("
        words.append((head + text)[len(before) - len(stem) :])
    return words


class TypedStatements:
    """Readline's history of this session, with the lines of each compound statement joined again."""

    _CONTINUES = re.compile(r"[\s)\]}]|(else|elif|except|finally)\b")

    def __init__(self) -> None:
        self._readline = sys.modules["readline"]
        self._read: int = self._readline.get_current_history_length()
        self._statements: list[str] = []

    def all(self) -> list[str]:
        length = self._readline.get_current_history_length()
        for index in range(self._read + 1, length + 1):
            line = self._readline.get_history_item(index) or ""
            if self._statements and self._is_open(self._statements[-1], line):
                self._statements[-1] += "\n" + line
            else:
                self._statements.append(line)
        self._read = length
        return self._statements

    def _is_open(self, statement: str, line: str) -> bool:
        is_decorator = statement.startswith("@") and not re.search(r"^(class|def|async)\b", statement, re.M)
        is_in_string = statement.count('"""') % 2 == 1 or statement.count("'''") % 2 == 1
        # A string that was given up with Ctrl-C never closes.
        starts_anew = re.match(r"@\w|(class|def) \w+[(:]", line) is not None
        return is_decorator or (is_in_string and not starts_anew) or self._CONTINUES.match(line) is not None


class Prompt:
    """Hooks into both prompts, since Python has yet to choose between them."""

    def __init__(self, namespace: dict[str, object]) -> None:
        self._namespace = namespace
        self._reader: Reader | None = None
        self._statements: TypedStatements | None = None
        self._words: list[str] | None = None
        self._completer = Completer(self._cells, self._tell)
        if "readline" in sys.modules:
            self._hook_readline()
        if "_pyrepl.readline" in sys.modules:
            self._hook_reader()

    def _cells(self) -> Sequence[str]:
        if self._reader:
            return self._reader.history
        return self._statements.all() if self._statements else []

    def _tell(self, message: str) -> None:
        if self._reader:
            # Its own messages are gone with the next key, so it is made to start again below this one.
            console = self._reader.console
            console.finish()
            console.restore()
            print(message, file=sys.stderr, flush=True)
            console.prepare()
            self._reader.dirty = True
        elif self._statements:
            # Readline cannot be told to draw its line again, so that is done here.
            line = sys.modules["readline"].get_line_buffer()
            back = "\b" * (len(line) - sys.modules["readline"].get_endidx())
            print(f"\n{message}\n>>> {line}{back}", end="", file=sys.stderr, flush=True)
        else:
            print(message, file=sys.stderr)

    def _complete(self, before: str, after: str, stem: str) -> list[str] | None:
        """None leaves it to the prompt, whose Tab also indents."""
        if not before.rpartition("\n")[2].strip():
            return None
        answer = self._completer.complete(before, after, [self._namespace])
        return answer and words_for(answer, before, stem)

    def _hook_readline(self) -> None:
        readline = sys.modules["readline"]
        own: Callable[[str, int], str | None] | None = readline.get_completer()
        statements = self._statements = TypedStatements()

        def complete(stem: str, state: int) -> str | None:
            if state == 0:
                line, end = readline.get_line_buffer(), readline.get_endidx()
                # An indented line belongs to the statement that is being typed.
                block = "".join(f"{one}\n" for one in statements.all()[-1:] if line[:1].isspace())
                words = self._complete(block + line[:end], line[end:], stem)
                # At the end of a line, readline itself closes a quote that stands right before the word.
                quote = line[: end - len(stem)][-1:]
                if words and stem and end == len(line) and quote in ("'", '"'):
                    words = [word[:-1] if word.endswith(quote) else word for word in words]
                self._words = words
            if self._words is None:
                return own(stem, state) if own else None
            return self._words[state] if state < len(self._words) else None

        readline.set_completer(complete)

    def _hook_reader(self) -> None:
        """This prompt sets its own completer when it starts, and shows a completer only the last word."""
        cls = sys.modules["_pyrepl.readline"].ReadlineAlikeReader
        own: Callable[[Reader, str], object] = cls.get_completions
        gives_action = str(own.__annotations__.get("return")).startswith("tuple")

        def get_completions(reader: Reader, stem: str) -> object:
            # The same reader serves `input()` and the debugger.
            if reader.more_lines is None:
                return own(reader, stem)
            self._reader = reader
            before, after = "".join(reader.buffer[: reader.pos]), "".join(reader.buffer[reader.pos :])
            words = self._complete(before, after, stem)
            if words is None:
                return own(reader, stem)
            return (words, None) if gives_action else words

        cls.get_completions = get_completions
