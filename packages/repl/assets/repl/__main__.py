"""What `pylair repl` runs: IPython if this Python has it, and otherwise the standard prompt."""

import importlib
import importlib.util
import os
import sys

HERE = os.path.dirname(os.path.abspath(__file__))


def start_ipython() -> None:
    importlib.import_module("pylair")
    sys.path.remove(HERE)
    sys.argv[:] = ["ipython"]
    importlib.import_module("IPython").start_ipython(argv=["--ext", "pylair"])


def start_standard_prompt() -> None:
    # Only a start-up file gets code into the real prompt, with nothing else changed.
    os.environ["PYLAIR_OWN_STARTUP"] = os.environ.get("PYTHONSTARTUP", "")
    os.environ["PYTHONSTARTUP"] = os.path.join(HERE, "prompt_startup.py")
    os.execv(sys.executable, [sys.executable])


if sys.version_info < (3, 7):
    sys.exit("pylair: the prompt needs Python 3.7 or later, and this is " + sys.version.split()[0])
if "--plain" in sys.argv or importlib.util.find_spec("IPython") is None:
    start_standard_prompt()
else:
    start_ipython()
