"""Times one completer in an IPython shell of its own, and prints what it answered as JSON.

measure.py pylair|jedi|plain chains|scale < {"cells": [...], "chains": [...]}
"""

import importlib
import json
import statistics
import sys
import time
import warnings
from typing import Iterable

completer, part = sys.argv[1:]
given: dict[str, list[str]] = json.load(sys.stdin)
warnings.simplefilter("ignore")
ipython = importlib.import_module("IPython.core.completer")
shell = importlib.import_module("IPython.core.interactiveshell").InteractiveShell.instance()

REPEATS = 31


def run(cells: Iterable[str]) -> None:
    for cell in cells:
        shell.run_cell(cell, store_history=True).raise_error()


def complete(text: str) -> tuple[list[str], float]:
    """The words as they would stand after the last dot, and the milliseconds that they took."""
    start = time.perf_counter()
    with ipython.provisionalcompleter():
        found = list(shell.Completer.completions(text, len(text)))
    elapsed = (time.perf_counter() - start) * 1000
    return [(text[: one.start] + one.text)[text.rfind(".") + 1 :] for one in found], elapsed


def public(names: Iterable[str]) -> list[str]:
    return sorted({name for name in names if name.isidentifier() and not name.startswith("_")})


def measure_chains() -> list[dict[str, object]]:
    first = [complete(f"{chain}.") for chain in given["chains"]]
    again = [complete(f"{chain}.")[1] for chain in given["chains"]]
    # Only now, since evaluating fills caches and imports modules, which would help a completer.
    expected = [public(dir(eval(chain, shell.user_ns))) for chain in given["chains"]]
    return [
        {"offered": public(words), "expected": names, "first": elapsed, "again": repeated}
        for (words, elapsed), repeated, names in zip(first, again, expected)
    ]


def median_time(text: str, word: str) -> float:
    answers = [complete(text) for _ in range(REPEATS)]
    if any(word not in words for words, _ in answers):
        raise SystemExit(f"{text} did not offer {word}")
    return statistics.median(elapsed for _, elapsed in answers)


def measure_scale() -> dict[str, float]:
    times = {"usual": statistics.median(complete(f"{chain}.")[1] for chain in given["chains"] * 2)}
    run(["class Row:\n    def label(self): return ''", "def load(): return [Row()]", "huge = Row()"])
    times["short session"] = median_time("load()[0].", "label")
    run(["vars(huge).update((f'field_{n}', n) for n in range(100_000))"])
    times["100,000 attributes, all"] = median_time("huge.", "field_0")
    times["100,000 attributes, narrowed"] = median_time("huge.field_9999", "field_99999")
    times["100,000 attributes, a call"] = median_time("huge.label().", "upper")
    kinds = ("value{0} = {0}", "def function{0}(x):\n    return x", "class Class{0}:\n    size = {0}")
    run(kinds[n % 3].format(n) for n in range(5000))
    times["5,000 cells, a chain"] = median_time("load()[0].", "label")
    times["5,000 cells, a name"] = median_time("value499", "value4998")
    times["5,000 cells, all of 1,667 names"] = median_time("function", "function1")
    return times


if completer == "pylair":
    run(["%load_ext pylair", "import pylair; pylair.configure(timeout=600)"])
else:
    shell.Completer.use_jedi = completer == "jedi"
run(given["cells"])
print(json.dumps(measure_chains() if part == "chains" else measure_scale()))
