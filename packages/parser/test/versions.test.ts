import { expect, test } from "vitest";
import { checkModule, newerSyntax, parse, walk } from "../src/index.ts";
import { checkInvariants } from "./support/invariants.ts";

function errorsOf(text: string) {
  const { module, errors } = parse(text);
  return [...errors, ...checkModule(module)].map(({ message }) => message);
}

const newerThan = (minor: number, text: string) =>
  newerSyntax(text, parse(text).module, minor).map(({ start, end }) => text.slice(start, end));

test.for([
  [15, "lazy import a.b as c", "lazy"],
  [15, "if a: lazy from . import b", "lazy"],
  [15, "[*x for x in xs]", "*x"],
  [15, "f(*x or y for x in xs)", "*x or y"],
  [15, "{*x if x else y for x in xs}", "*x if x else y"],
  [15, "{**d or {} for d in ds}", "**d or {}"],
  [15, "match a:\n case +1 | -1: b", "+1"],
  [15, "match a:\n case {+1 - 2j: c}: b", "+1 - 2j"],
  [14, "t'{a}'", "t'{a}'"],
  [14, "try: a\nexcept (A), (B): b", "(A), (B)"],
  [13, "class A[T = int]: b", "int"],
  [12, "def first[T](a): b", "T"],
  [12, "type A = int", "type"],
  [12, `('' \n f"{a["k"]}")`, `{a["k"]}`],
  [12, `f"{'\\n'.join(a)}"`, `{'\\n'.join(a)}`],
  [12, "f'{a\n}'", "{a\n}"],
  [11, "try: a\nexcept* B: b", "except"],
  [11, "a[*b]", "*b"],
  [11, "def f(*args: *Ts): a", "*Ts"],
  [10, "match a:\n case 1: b", "match"],
  [9, "with (a as b, c): d", "b"],
  [9, "@a[0].b\ndef f(): c", "a[0].b"],
  [9, "for a in b, *c: d", "*c"],
] as const)("Python 3.%i brought %j", ([minor, text, marked]) => {
  expect([errorsOf(text), newerThan(minor, text), newerThan(minor - 1, text)]).toEqual([[], [], [marked]]);
  checkInvariants(text);
});

test.for([
  "lazy = lazy(lazy.imports)",
  "try: a\nexcept ((A), B): b",
  "a[(*b, c)]",
  "with (a) as b, (c): d",
  "with (a, b): d",
  `f"""{a["k"]}\n{b\n}""" f'{c["#"]:\\x20>{d}}'`,
  "@a.b(c[0])\ndef f(): return *a, b",
])("Python 3.8 reads %j", (text) => {
  expect([errorsOf(text), newerThan(8, text)]).toEqual([[], []]);
});

test.for([
  ["def f():\n lazy import a", "inside a function"],
  ["try:\n lazy import a\nexcept E: b", "inside 'try'"],
  ["lazy from a import *", "cannot be lazy"],
  ["lazy from __future__ import annotations", "cannot be lazy"],
  ["[*a or b]", "needs parentheses"],
  ["{**a if b else c}", "needs parentheses"],
])("%j is an error", ([text, message]) => {
  expect(errorsOf(text)).toEqual([expect.stringContaining(message)]);
});

test("the new forms are the old nodes with a flag", () => {
  const { module } = parse("lazy import a\n{**d for d in ds}");
  expect(module.body).toMatchObject([
    { kind: "Import", start: 0, isLazy: true },
    { value: { kind: "DictComp", isUnpacking: true, value: { id: "d" } } },
  ]);
  walk(module, ({ kind }) => void expect(kind).not.toBe("Error"));
});
