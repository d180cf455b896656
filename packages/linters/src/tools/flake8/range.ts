import type { Range } from "@pylair/parser";
import * as shape from "../../ranges/shapes.ts";
import type { Source } from "../../ranges/source.ts";

const unusedImport = shape.importedName((message) => {
  const [, name, asname] = /^'(\S+?)(?: as (\S+))?' imported/.exec(message) ?? [];
  return { name, asname };
});

/** The first row that matches the code applies. If its shape does not fit, the token is taken. */
const SHAPES: readonly [RegExp, shape.Shape][] = [
  [/^(E501|W505|B950)$/, shape.overflow],
  [/^W29[13]$/, shape.trailingBlanks],
  [/^W292$/, shape.lastCharacter],
  [/^(W391|E231|E502)$/, shape.character],
  [/^(E1\d\d|W191)$/, shape.indentation],
  [/^E2(0[1-4]|11|2[1-4]|4[12]|51|61|7[1-4])$/, shape.blanks],
  [/^E2(2[5-8]|52)$/, shape.operator],
  [/^E275$/, shape.tokenBefore],
  [/^W605$/, shape.badEscape],
  [/^(E71[124]|E721|F632)$/, shape.enclosing("Compare")],
  [/^E713$/, shape.starting("UnaryOp")],
  [/^E731$/, shape.enclosing("Assign", "AnnAssign")],
  [/^E40[12]$/, shape.enclosing("Import", "ImportFrom")],
  [/^[EW]\d{3}$/, shape.token],
  [/^F401$/, unusedImport],
  [/^F50\d$/, shape.starting("BinOp")],
  [/^F52\d$/, shape.starting("Call")],
  [/^F541$/, shape.starting("JoinedStr")],
  [/^(F40[257]|F8\d\d|U10[01]|B007|N8\d\d)$/, (point) => shape.quotedName(point) ?? shape.node(point)],
  [/^JS101$/, shape.unclosedBracket],
  [/^JS102$/, shape.token],
  [/./, shape.node],
];

/** `line` and `column` are from 0. */
export function flake8Range(
  source: Source,
  code: string,
  message: string,
  line: number,
  column: number,
): Range {
  const at = (offset: number): shape.Point => ({ source, line, offset, message });
  // flake8 adds one to the column of a syntax error, which Python already counts from one.
  const inCodePoints = at(source.offsetAt(line, code === "E999" ? column - 1 : column, "utf-32"));
  const inBytes = at(source.offsetAt(line, column, "utf-8"));
  // A check of the syntax tree counts bytes, and one of the text code points. A plugin may be either.
  const isOnTree = /^[EW]\d{3}$|^JS|^T000/.test(code)
    ? false
    : /^F\d{3}$/.test(code) || inBytes.offset === inCodePoints.offset || !!shape.nodesStartingAt(inBytes)[0];
  const point = isOnTree ? inBytes : inCodePoints;
  return shape.grow(point, SHAPES.find(([codes]) => codes.test(code))?.[1]);
}
