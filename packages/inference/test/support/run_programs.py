"""Runs each program of the JSON on standard input, and prints the classes that each `see` met."""

import json
import random
import sys
import types

ROUNDS = 25


def classes_seen(helper: str, program: str) -> dict[int, list[str]]:
    seen: dict[int, set[str]] = {}
    code = compile(program, "main.py", "exec")

    def see(place: int, value: object) -> None:
        name = f"type[{value.__name__}]" if isinstance(value, type) else type(value).__name__
        seen.setdefault(place, set()).add(name)

    for seed in range(ROUNDS):
        chance = random.Random(seed)
        sys.modules["helper"] = module = types.ModuleType("helper")
        exec(helper, vars(module))
        try:
            exec(code, names := {"see": see, "coin": lambda: chance.random() < 0.5})
            eval("main()", names)
        except ValueError:
            pass
    return {place: sorted(names) for place, names in seen.items()}


request = json.load(sys.stdin)
json.dump([classes_seen(request["helper"], program) for program in request["programs"]], sys.stdout)
