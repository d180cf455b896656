import { expect, test } from "vitest";
import { checkModule, parse } from "../src/index.ts";
import { marked } from "./support/show.ts";

test.each([
  ["f() = 1", "[f()] Cannot assign to a function call"],
  ["a, None = x", "[None] Cannot assign to 'None'"],
  ["del a + b", "[a + b] Cannot delete an expression"],
  ["a, b += 1", "[a, b] Cannot use '+=' on a tuple"],
  ["[a]: int", "[[a]] Cannot annotate a list"],
  ["(a.b := 1)", "[a.b] ':=' assigns to a plain name, not to an attribute"],
  ["if a = 1: pass", "[=] Cannot assign here. Did you mean '==' or ':='?"],
  ["print 'a'", "[print] 'print' is a function in Python 3 and needs parentheses: print(…)"],
  ["a <> b", "[<>] '<>' is written '!=' in Python 3"],
  ["[a b]", "[b] Expected ',' or ']'. Is a comma missing?"],
  ["f(a=1, b)", "[b] A positional argument cannot follow a keyword argument"],
  ["f(**a, *b)", "[*b] Unpacking with '*' cannot follow unpacking with '**'"],
  ["f(x for x in y, 1)", "[x for x in y] This generator expression needs its own parentheses"],
  ["def f(a=1, b): pass", "[b] A parameter without a default cannot follow one with a default"],
  ["def f(*): pass", "[*] A bare '*' must be followed by a named parameter"],
  ["def f(*a, /): pass", "[/] '/' must come before '*'"],
  ["def class(): pass", "[class] 'class' is a keyword and cannot be a function's name"],
  ["class A[*T: int]: pass", "[:] A TypeVarTuple cannot have a bound"],
  ["x = (1,\ny = 2", "[(] '(' is never closed"],
  ["x = 1)", "[)] Unmatched ')'"],
  ["x = (1]", "[]] ']' does not match the opening '('"],
  ["x = 'a", "['a] The string is never closed: ' is missing"],
  ["x = 012", "[012] An integer cannot start with 0; an octal one starts with 0o"],
  ["x = 0b12", "[0b12] The digit '2' is not binary"],
  ["x = 1__0", "[1__0] Invalid decimal number"],
  ["x = 'C:\\Users'", "[\\U] '\\U' must be followed by 8 hexadecimal digits"],
  ["x = b'é'", "[é] Bytes can only hold ASCII characters"],
  ["x = 'a' b'b'", "[b'b'] Bytes cannot be joined to a string"],
  ["x = t'a' f'b'", "[f'b'] A t-string can only be joined to t-strings"],
  ["f'{}'", "[}] Expected an expression"],
  ["f'a}'", "[}] A '}' in the text is written '}}'"],
  ["f'{a!x}'", "[x] Expected 's', 'r' or 'a' right after '!'"],
  ["f'{1, lambda: x}'", "[lambda] A lambda in a replacement field needs parentheses"],
  ["f'{a:{b:{c:{d}}}}'", "[{] Format specifications are nested too deeply"],
  ["f'{a'", "[] Expected '}' to close the replacement field"],
  ["x = “a”", "[“] Invalid character '“' (U+201C)"],
  ["x =\u00a01", "[\u00a0] Invalid invisible character U+00A0"],
  ["# \0", "[\0] Source code cannot hold a null character"],
  ["if a\n    pass", "[] Expected ':'"],
  ["for a in b:\npass", "[:] Expected an indented block after 'for'"],
  ["a\n  b\n  c\nd", "[b] Unexpected indent"],
  ["if a:\n    b\n  c\nd", "[c] The indentation matches no outer block"],
  [
    "if a:\n\tb\n        c",
    "[c] The indentation mixes tabs and spaces in a way that depends on a tab's width",
  ],
  ["else: pass", "[else] 'else' has no 'if' at its indentation"],
  ["try: pass\nx", "[try] This 'try' needs an 'except' or a 'finally' block"],
  ["try: pass\nexcept A, B as e: pass", "[A, B] Several exception types need parentheses before 'as'"],
  [
    "try: pass\nexcept A: pass\nexcept* B: pass",
    "[except*] One 'try' cannot have both 'except' and 'except*'",
  ],
  ["@a\nx = 1", "[@] Expected a function or a class below the decorator"],
  ["match a:\n  case A(x=1, y): pass", "[y] A positional pattern cannot follow a keyword pattern"],
])("%j has one error", (text, error) => {
  expect(marked(text, parse(text).errors)).toEqual([error]);
});

test("every broken line is reported", () => {
  const text = "a = = 1\ndef f():\n    return [1 2]\nb = 'c\nimport\n";
  expect(parse(text).errors.map(({ start }) => text.slice(0, start).split("\n").length)).toEqual([
    1, 3, 4, 5,
  ]);
});

test.each([
  ["return", "[return] 'return' outside a function"],
  ["while a:\n  def f(): break", "[break] 'break' outside a loop"],
  ["for a in b: pass\nelse: continue", "[continue] 'continue' outside a loop"],
  ["class A: yield", "[yield] 'yield' outside a function"],
  ["def f(): [(yield) for a in b]", "[yield] 'yield' inside a comprehension"],
  ["async def f(): yield from a", "[yield from a] 'yield from' inside an async function"],
  ["async def f(): lambda: await a", "[await] 'await' outside an async function"],
  ["def f():\n  async with a: pass", "[async] 'async with' outside an async function"],
  ["def f(a, *a): pass", "[a] The parameter 'a' is repeated"],
  ["f(a=1, a=2)", "[a] The keyword argument 'a' is repeated"],
  ["def f[T, T](): pass", "[T] The type parameter 'T' is repeated"],
  ["type A[T = int, U] = T", "[U] A type parameter without a default cannot follow one with a default"],
  ["match a:\n  case f'{b}': c", "[f'{b}'] A pattern cannot have replacement fields"],
  ["def f(a): global a", "[a] 'a' is a parameter and cannot be global"],
  ["def f(): nonlocal a", "[a] There is no enclosing function for the nonlocal 'a'"],
  ["def f(): from a import *", "[from a import *] 'import *' is only allowed at the top level of a module"],
  [
    "a\nfrom __future__ import division",
    "[from __future__ import division] A __future__ import must come before all other code",
  ],
  ["from __future__ import braces", "[braces] There is no __future__ feature 'braces'"],
  ["*a, *b = c", "[*b] An assignment can have only one '*' target"],
  ["a = *b", "[*b] Cannot unpack with '*' outside a list or a tuple"],
  ["try: a\nexcept: b\nexcept E: c", "[except] A bare 'except' must be the last one"],
  ["match a:\n  case b: c\n  case 1: d", "[b] 'b' matches anything, so the cases after it cannot be reached"],
  ["match a:\n  case [b] | [c]: d", "[[c]] Every alternative must capture the same names"],
  ["match a:\n  case [b, b]: d", "[b] The captured name 'b' is repeated"],
])("%j parses, but would not compile", (text, error) => {
  const { module, errors } = parse(text);
  expect(errors).toEqual([]);
  expect(marked(text, checkModule(module))).toEqual([error]);
});

test.each([
  "'Doc.'\nfrom __future__ import annotations",
  "def f(): return (await a for a in b)",
  "def f(): return [a for a in (yield)]",
  "def f():\n  a = 1\n  class A:\n    nonlocal a",
  "while a:\n  for b in c: pass\n  else: break",
])("%j compiles", (text) => {
  expect(checkModule(parse(text).module)).toEqual([]);
});

test("a notebook may await at its top level", () => {
  const { module } = parse("await a\nasync for b in c: pass");
  expect(checkModule(module)).toHaveLength(2);
  expect(checkModule(module, { allowTopLevelAwait: true })).toEqual([]);
});
