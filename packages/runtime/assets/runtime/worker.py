"""Runs a tool's launcher script again and again in one interpreter, so that its imports are paid once.

Usage: python -S worker.py FENCE LAUNCHER [ADAPTER]

FENCE is JSON: see fence.py. LAUNCHER is a script's path, or the name of a module to run as ``-m`` would.
The protocol is described in src/worker.ts. ADAPTER is a file whose ``around(request, progress)`` is a
context manager that wraps each run, to clear what the tool would wrongly remember.

This runs under whichever Python the tool was installed for, from 3.7 on.
"""

from __future__ import annotations

import base64
import contextlib
import gc
import io
import json
import os
import resource
import runpy
import site
import sys
import traceback
from typing import Any, Callable, ContextManager, Dict, Iterable, Iterator, TextIO

Request = Dict[str, Any]
Progress = Callable[[object], None]
Around = Callable[[Request, Progress], ContextManager[None]]

OBJECTS_BETWEEN_COLLECTIONS = 100_000
RUNS_BETWEEN_FULL_COLLECTIONS = 8


class OutputLimit(BaseException):
    """No `Exception`, so that the tool does not catch it."""


class Capture(io.BytesIO):
    """A standard stream. Tools wrap these in their own text streams, which close them when collected."""

    def __init__(self, name: str, limit: int, content: bytes = b"") -> None:
        super().__init__(content)
        self.name = name
        self.limit = limit

    def as_text(self) -> TextIO:
        stream = io.TextIOWrapper(self, "utf-8", "backslashreplace", write_through=True)
        # A tool that pickles a stream for its child processes needs both its name and its mode.
        setattr(stream, "mode", "r" if self.name == "<stdin>" else "w")
        return stream

    def close(self) -> None:
        pass

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self.limit:
            raise OutputLimit
        return super().write(data)


def take_over_pipes() -> tuple[TextIO, TextIO]:
    """Moves the protocol off descriptors 0 and 1, where a tool or its children could disturb it."""
    requests = os.fdopen(os.dup(0), encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def resident_bytes() -> int:
    try:
        with open("/proc/self/statm", encoding="ascii") as statm:
            return int(statm.read().split()[1]) * resource.getpagesize()
    except OSError:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


def stamps(paths: Iterable[str]) -> dict[str, int]:
    """Installing, upgrading or removing a package changes the time of its folder on the import path."""
    found = {}
    for path in paths:
        with contextlib.suppress(OSError):
            found[path] = os.stat(path).st_mtime_ns
    return found


@contextlib.contextmanager
def no_adapter(request: Request, progress: Progress) -> Iterator[None]:
    yield


def exit_code_of(launch: Callable[[], None]) -> int:
    try:
        launch()
    except SystemExit as stop:
        if stop.code is None or isinstance(stop.code, int):
            return int(stop.code or 0)
        print(stop.code, file=sys.stderr)
        return 1
    except Exception:
        traceback.print_exc()
        return 1
    return 0


class Launcher:
    def __init__(self, path: str, around: Around) -> None:
        self.path = path
        self.around = around

    def launch(self) -> None:
        if not os.path.isabs(self.path):
            runpy.run_module(self.path, run_name="__main__")
            return
        with open(self.path, "rb") as script:
            code = compile(script.read(), self.path, "exec")
        exec(code, {"__name__": "__main__", "__file__": self.path})

    def run(self, request: Request, progress: Progress) -> dict[str, object]:
        stdin = Capture("<stdin>", 0, base64.b64decode(request["input"]))
        outputs = [Capture(name, request["maxOutputBytes"]) for name in ("<stdout>", "<stderr>")]
        import_path = sys.path[:]
        sys.argv = [self.path, *request["args"]]
        sys.stdin, sys.stdout, sys.stderr = (capture.as_text() for capture in (stdin, *outputs))
        try:
            os.chdir(request["cwd"])
            with self.around(request, progress):
                exit_code = exit_code_of(self.launch)
        except OutputLimit:
            return {"overflow": True}
        finally:
            sys.stdin, sys.stdout, sys.stderr = sys.__stdin__, sys.__stdout__, sys.__stderr__
            sys.path[:] = import_path
            os.chdir("/")
        stdout, stderr = (capture.getvalue().decode("utf-8", "replace") for capture in outputs)
        return {"exitCode": exit_code, "stdout": stdout, "stderr": stderr}


def start_site(fence: dict[str, Any] | None) -> None:
    """What ``-S`` put off. An editable install may lead ``site`` to a project's ``sitecustomize.py``."""
    own_folder = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = [entry for entry in sys.path if entry and os.path.realpath(entry) != own_folder]
    if fence:
        runpy.run_path(fence["script"])["close"](fence)
    site.main()


def main(fence: str, launcher_path: str, adapter_path: str | None = None) -> None:
    requests, replies = take_over_pipes()

    def send(**message: object) -> None:
        replies.write(json.dumps(message) + "\n")
        replies.flush()

    start_site(json.loads(fence))
    launcher = Launcher(launcher_path, runpy.run_path(adapter_path)["around"] if adapter_path else no_adapter)
    # A run makes objects far faster than garbage, so most collecting is left until after the reply.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    installed: dict[str, int] = {}
    print(file=replies)  # Ends a line that `sitecustomize` may have begun.
    send(ready=True)
    for count, line in enumerate(requests, 1):
        if stamps(installed) != installed:
            send(stale=True)
            return
        request = json.loads(line)
        result = launcher.run(request, lambda progress: send(progress=progress))
        installed = stamps([launcher_path, *sys.path, *request["watch"]])
        send(result=result, memory=resident_bytes())
        gc.collect(2 if count % RUNS_BETWEEN_FULL_COLLECTIONS == 0 else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
