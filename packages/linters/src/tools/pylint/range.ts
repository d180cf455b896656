import type { Range } from "@pylair/parser";
import * as shape from "../../ranges/shapes.ts";
import type { Source } from "../../ranges/source.ts";

/** Lines and columns are from 0. */
export interface PylintPlace {
  readonly line: number;
  readonly column: number;
  readonly end: { readonly line: number; readonly column: number } | undefined;
}

/** Checks of the text, which count code points. All others are about a node, and count bytes. */
const TEXT_SHAPES: readonly [RegExp, shape.Shape][] = [
  [/^C0301$/, shape.overflow],
  [/^C0303$/, shape.trailingBlanks],
  [/^C03(04|05|27|28)$/, shape.lastCharacter],
  [/^W0311$/, shape.indentation],
  [/^W0301$/, shape.lastSemicolon],
  [/^W140[12]$/, shape.badEscape],
  [/^W0511$/, shape.comment],
  [/^(C0325|R1707|W0012|R0022|E001[12]|I00\d\d)$/, shape.lineContent],
  [/^E251\d$/, shape.character],
  [/^(W140[45]|C040[123])$/, shape.token],
];

const unusedImport = shape.importedName((message) => {
  const plain = /^Unused import (\S+)$/.exec(message)?.[1];
  const [, name = plain, asname] = /^Unused (\S+) imported(?: from \S*)?(?: as (\S+))?$/.exec(message) ?? [];
  return { name, asname };
});

/** Messages for which pylint marks a whole statement, though one name in it is meant. */
const NAME_SHAPES: readonly [RegExp, shape.Shape][] = [
  [/^W0611$/, unusedImport],
  [/^E0401$/, shape.importedModule],
  [/^(E0611|W0404|W060[12]|W061[23]|W062[12]|C0103)$/, shape.quotedName],
];

const shapeIn = (shapes: typeof TEXT_SHAPES, code: string): shape.Shape | undefined =>
  shapes.find(([codes]) => codes.test(code))?.[1];

export function pylintRange(source: Source, code: string, message: string, place: PylintPlace): Range {
  const { line, column, end } = place;
  const at = (offset: number): shape.Point => ({ source, line, offset, message });
  const isSyntaxError = code === "E0001" && !message.startsWith("Cannot import");
  const textShape = isSyntaxError ? shape.token : shapeIn(TEXT_SHAPES, code);
  if (textShape)
    return shape.grow(at(source.offsetAt(line, column - Number(isSyntaxError), "utf-32")), textShape);

  const point = at(source.offsetAt(line, column, "utf-8"));
  const named = shapeIn(NAME_SHAPES, code)?.(point);
  const given = end && { start: point.offset, end: source.offsetAt(end.line, end.column, "utf-8") };
  if (named || !given || given.end <= given.start) {
    // A message about the whole module has no better place than its first token.
    const isAboutModule = /^(C0114|C0302|R0801|R0401|F\d+)$/.test(code);
    return shape.grow(point, () => named ?? (isAboutModule ? undefined : shape.node(point)));
  }
  // Marking a block of fifty lines would hide every finding inside it.
  const [outer] = end.line > line ? shape.nodesStartingAt(point) : [];
  const head = outer && shape.headOf(source, outer);
  return head && head !== outer && head.end < given.end ? head : given;
}
