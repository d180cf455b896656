import { Program } from "@pylair/inference";
import { expect, test } from "vitest";
import * as ide from "../src/index.ts";
import { finish } from "./fixture.ts";

const SAMPLE = `"""Döcs 🙂."""\r
from os import (path as p,  # why
    sep)
import enum, typing as t
class A[T](dict, metaclass=type):
    x: "list[T]" = {'k': (1, *[2])}
    @property
    async def f(self, a, /, *b: int, c=lambda d: d, **e) -> None:
        """:param a: A."""
        with open(f"{a!r:>{c}} #", mode="r") as g:
            return [h.i for h in g if self.x["k"]]
match A():
    case A(x=[1, *y]) | None: p.join(y, sep)
`;

/** Half-typed code is the usual state of a file, so every cut of the sample gets every request. */
test("every feature answers within bounds wherever the text ends", { timeout: 120_000 }, () => {
  const program = new Program();
  for (let offset = 0; offset <= SAMPLE.length; offset++) {
    const lineEnd = SAMPLE.indexOf("\n", offset);
    const text = SAMPLE.slice(0, offset) + (offset % 2 === 0 || lineEnd < 0 ? "" : SAMPLE.slice(lineEnd));
    program.open("/project/main.py", text);
    const analysis = program.analyze();
    const file = analysis.file("/project/main.py");
    const at = [analysis, file, offset];
    const list = ide.complete(...at, { snippets: true });
    if (list.items[0]) ide.resolveCompletion(analysis, file, list.start, list.items[0]);
    const tokens = finish(ide.semanticTokens(analysis, file));
    const symbols = (all) => all.flatMap((each) => [each, each.nameRange, ...symbols(each.children)]);
    const ranges = [
      list,
      ide.hover(...at),
      ...[ide.definition, ide.declaration, ide.typeDefinition].map((feature) => feature(...at)?.origin),
      ...tokens,
      ...symbols(ide.documentSymbols(file)),
      ...ide.diagnose(analysis, file, { docstringParameters: true }),
      ...ide.foldingRanges(file),
      ...ide.selectionRanges(file, offset),
      ...ide.inlayHints(analysis, file, file.tree).map((hint) => ({ start: hint.offset, end: hint.offset })),
    ];
    const outside = ranges.filter(
      (each) => each && !(each.start >= 0 && each.start <= each.end && each.end <= text.length),
    );
    const overlapping = tokens.filter((each, index) => each.start < (tokens[index - 1]?.end ?? 0));
    const help = ide.signatureHelp(...at);
    expect([outside, overlapping, help?.activeSignature === -1], text).toEqual([[], [], false]);
  }
});
