"""The pylair process, and lines of JSON to and from it. No call here waits past its deadline."""

from __future__ import annotations

import atexit
import json
import os
import selectors
import shutil
import subprocess
import time
from typing import IO, Dict, cast

Message = Dict[str, object]


class Slow(Exception):
    """The deadline passed. The process may yet answer."""


class Gone(Exception):
    """The process has ended, or never started."""


def find_command() -> list[str]:
    """Best is the pylair that these files came with, since the two speak the same protocol."""
    given = os.environ.get("PYLAIR_REPL_SERVER")
    if given:
        return [str(word) for word in json.loads(given)]
    beside = os.path.normpath(os.path.join(os.path.realpath(__file__), "../../../../dist/pylair.cjs"))
    node = shutil.which("node")
    if node and os.path.isfile(beside):
        return [node, beside, "repl", "--serve"]
    installed = shutil.which("pylair") or shutil.which(os.path.expanduser("~/.local/bin/pylair"))
    if installed:
        return [installed, "repl", "--serve"]
    raise Gone("neither node nor pylair is on PATH")


class Child:
    def __init__(self) -> None:
        try:
            # In a session of its own, Ctrl-C and Ctrl-Z do not reach it. It ends when its input closes.
            self._process = subprocess.Popen(
                find_command(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            raise Gone(f"it could not be started: {error}") from None
        self._input = cast("IO[bytes]", self._process.stdin)
        self._output = cast("IO[bytes]", self._process.stdout)
        os.set_blocking(self._input.fileno(), False)
        self._received = b""
        atexit.register(self.close)
        # A forked copy of the session must neither keep the process alive nor end it.
        os.register_at_fork(after_in_child=self._close_pipes)

    def send(self, message: Message, deadline: float) -> None:
        # The first newline ends whatever an interrupted write left behind.
        rest = memoryview(f"\n{json.dumps(message)}\n".encode())
        while rest:
            # Checked first, since a session that has restored SIGPIPE would die of the write.
            if self._process.poll() is not None:
                raise Gone("its process has ended")
            self._wait(self._input, selectors.EVENT_WRITE, deadline)
            try:
                rest = rest[os.write(self._input.fileno(), rest) :]
            except BlockingIOError:
                continue
            except OSError:
                raise Gone("its process has ended") from None

    def receive(self, deadline: float) -> Message:
        while True:
            while b"\n" not in self._received:
                self._wait(self._output, selectors.EVENT_READ, deadline)
                chunk = os.read(self._output.fileno(), 1 << 20)
                if not chunk:
                    raise Gone("its process has ended")
                self._received += chunk
            line, _, self._received = self._received.partition(b"\n")
            try:
                message = json.loads(line)
            except ValueError:
                continue
            if isinstance(message, dict):
                return message

    def close(self) -> None:
        atexit.unregister(self.close)
        if not self._input.closed:
            self._close_pipes()
            self._process.kill()
            self._process.wait()

    def _close_pipes(self) -> None:
        self._input.close()
        self._output.close()

    @staticmethod
    def _wait(pipe: IO[bytes], event: int, deadline: float) -> None:
        if pipe.closed:
            raise Gone("its process has ended")
        with selectors.DefaultSelector() as selector:
            selector.register(pipe, event)
            if not selector.select(max(0.0, deadline - time.monotonic())):
                raise Slow
