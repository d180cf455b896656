import fc from "fast-check";

/**
 * Small untyped programs that move objects of a few classes through variables, attributes, containers, calls and
 * control flow. `see(n, value)` marks the expressions to check, and `coin()` decides branches when they run.
 */

const PRELUDE = `
import contextlib, helper
from helper import A, B, C, shared
def same(value): return value
def second(first, other=B()): return other
def either(left, right):
    if coin(): return left
    return right
def unless_none(value):
    if value is None: return C()
    return value
def maybe():
    if coin(): return A()
def boom():
    if coin(): raise ValueError
def keep(value): return lambda: value
def forward(*args, **kwargs): return second(*args, **kwargs)
def put(box, value): box.item = value
def swap(function):
    def wrapper(*args): return function(*args) if coin() else C()
    return wrapper
@swap
def swapped(): return A()
def current(): return state
def change():
    global state
    state = C()
class Box:
    kind = A()
    def __init__(self, item):
        self.item = item
        self.fixed = B()
        self.spare = A()
    def get(self): return self.item
    def make(self): return A()
    def made(self): return self.make()
    @property
    def view(self): return self.fixed
    @classmethod
    def of(cls): return cls(A())
class Crate(Box):
    def make(self): return B()
    def spoil(self): self.spare = C()
class Odd:
    def __new__(cls): return A() if coin() else object.__new__(cls)
state = A()
`;

export const HELPER = "class A: pass\nclass B: pass\nclass C(A): pass\nshared = A()\n";

const variable = fc.constantFrom("x", "y", "z");
const box = fc.constantFrom("box", "crate");
const cls = fc.constantFrom("A", "B", "C", "int", "(A, B)");
const indent = (lines: string[]) => lines.map((line) => `    ${line}`);

/** Fills the `$` of one of the templates, in order. */
const filled = (parts: fc.Arbitrary<string>[], ...templates: string[]) =>
  fc
    .tuple(fc.constantFrom(...templates), ...parts)
    .map(([template, ...values]) => template.replace(/\$/g, () => values.shift()));

const { value, block } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      variable,
      variable,
      fc.constantFrom(
        "A()",
        "B()",
        "C()",
        "None",
        "0",
        "'s'",
        "[]",
        "A",
        "maybe()",
        "swapped()",
        "current()",
        "Odd()",
      ),
      fc.constantFrom("state", "shared", "helper.shared", "items[0]", "table['k']", "Crate.of()", "Box.kind"),
      filled([box], "$.item", "$.fixed", "$.spare", "$.kind", "$.get()", "$.made()", "$.view"),
    ),
    filled(
      [tie("value")],
      "same($)",
      "unless_none($)",
      "second($)",
      "keep($)()",
      "Box($).item",
      "Crate($).get()",
      "(y := $)",
      "(not $)",
      "[(z := $) for _ in range(coin())]",
    ),
    filled(
      [tie("value"), tie("value")],
      "either($, $)",
      "second($, $)",
      "forward($, other=$)",
      "($ if coin() else $)",
      "($ or $)",
      "($ and $)",
      "($, $)[1]",
      "($, $)[coin()]",
      "[$, $][-1]",
      "(keep($) if coin() else keep($))()",
    ),
  ),
  simple: fc.oneof(
    filled([variable, tie("value")], "$ = $"),
    filled([variable, tie("value")], "$ = $"),
    filled([tie("value"), tie("value")], "x, y = $, $", "z, *_ = $, $"),
    filled(
      [tie("value")],
      "box.item = $",
      "crate.kind = $",
      "put(box, $)",
      "items.insert(0, $)",
      "same(table)['k'] = $",
      "helper.shared = $",
      "setattr(box, 'fixed', $)",
      "Box.make = staticmethod(keep($))",
    ),
    fc.constantFrom("boom()", "change()", "crate.spoil()", "rebind()", "box = crate"),
  ),
  statement: fc.oneof(
    { maxDepth: 2, depthIdentifier: "block" },
    fc.tuple(tie("simple"), tie("value")).map(([simple, seen]) => [simple, `see(#, ${seen})`]),
    fc
      .tuple(
        fc.oneof(
          fc.constantFrom(
            "if coin():",
            "for _ in range(3):",
            "with contextlib.suppress(ValueError):",
            "while coin():",
          ),
          filled([variable], "if $:", "if $ is None:", "if not $:"),
          filled([variable, cls], "if isinstance($, $):", "if not isinstance($, $):"),
          filled([variable, tie("value"), tie("value")], "for $ in ($, $):"),
        ),
        tie("block"),
      )
      .map(([header, body]) => [header, ...indent(body)]),
    fc
      .tuple(
        fc.constantFrom(["try:", "except ValueError:"], ["try:", "finally:"], ["if coin():", "else:"]),
        tie("block"),
        tie("block"),
      )
      .map(([[first, second], one, other]) => [
        first,
        ...indent([...one, "boom()"]),
        second,
        ...indent(other),
      ]),
  ),
  block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((statements) => statements.flat()),
}));

export const program = fc.tuple(block, block, value).map(([first, second, last]) => {
  const body = [
    "x, y, z = A(), B(), None",
    "box, crate, items, table = Box(A()), Crate(B()), [A()], {'k': A()}",
    "def rebind():",
    "    nonlocal z",
    "    z = B()",
    ...first,
    ...second,
    ...["x", "y", "z", last].map((seen) => `see(#, ${seen})`),
  ];
  let count = 0;
  return `${PRELUDE}def main():\n${indent(body)
    .join("\n")
    .replace(/#/g, () => String(count++))}\n`;
});
