/** The grammar is that of the newest Python. This finds the parts of a tree that an older one cannot read. */
import type { Expression, FormattedValue, Module, Node, Range } from "../ast.ts";
import { tokenize } from "../tokenize.ts";
import { walk } from "../walk.ts";

export interface NewerSyntax extends Range {
  /** It came with Python 3.`minor`. */
  readonly minor: number;
  /** What it is, as the subject of a sentence: "A 'match' statement". */
  readonly feature: string;
}

type Note = (range: Range, minor: number, feature: string) => void;

const firstWord = (node: Range, word: string): Range => ({
  start: node.start,
  end: node.start + word.length,
});

/** What Python 3.`minor` cannot read, in source order. Nothing from before 3.8 is known. It reads every body. */
export function newerSyntax(text: string, module: Module, minor: number): NewerSyntax[] {
  const found: NewerSyntax[] = [];
  const note: Note = ({ start, end }, since, feature) => {
    if (since > minor) found.push({ start, end, minor: since, feature });
  };
  walk(module, (node) => {
    noteStatement(text, node, note);
    noteExpression(text, node, note);
    if (node.kind === "JoinedStr" && minor < 12) noteFields(text, node, node.fields, note);
  });
  return found.sort((a, b) => a.start - b.start);
}

/** A tuple's range includes its parentheses, but `(a), (b)` starts with one too. */
function isBareTuple(text: string, node: Expression | undefined): node is Expression & { kind: "Tuple" } {
  if (node?.kind !== "Tuple") return false;
  const [first, second] = node.elts;
  if (first === undefined) return false;
  const code = (start: number, end: number): string => text.slice(start, end).replace(/#.*/g, "");
  const opened = code(node.start, first.start).split("(").length;
  const [beforeComma = ""] = code(first.end, second?.start ?? node.end).split(",");
  return opened === beforeComma.split(")").length;
}

const bareStarIn = (text: string, node: Expression | undefined): Expression | undefined =>
  isBareTuple(text, node) ? node.elts.find(({ kind }) => kind === "Starred") : undefined;

const isDottedName = (node: Expression): boolean =>
  node.kind === "Name" || (node.kind === "Attribute" && isDottedName(node.value));

function noteStatement(text: string, node: Node, note: Note): void {
  switch (node.kind) {
    case "Import":
    case "ImportFrom":
      if (node.isLazy) note(firstWord(node, "lazy"), 15, "A lazy import");
      break;
    case "Match":
      note(firstWord(node, "match"), 10, "A 'match' statement");
      break;
    case "MatchValue":
    case "MatchMapping":
      for (const value of node.kind === "MatchValue" ? [node.value] : node.keys) {
        if (text[value.start] === "+") note(value, 15, "A '+' sign in a pattern");
      }
      break;
    case "Try":
      for (const handler of node.handlers) {
        if (node.isStar) note(firstWord(handler, "except"), 11, "'except*'");
        if (isBareTuple(text, handler.type))
          note(handler.type, 14, "A list of exceptions without parentheses");
      }
      break;
    case "With": {
      const target = node.items.find((item) => item.target)?.target;
      const isBracketed = text.slice(node.start, node.items[0]?.start).includes("(");
      if (target && isBracketed) note(target, 9, "'as' inside the parentheses of 'with'");
      break;
    }
    case "For": {
      const star = bareStarIn(text, node.iter);
      if (star) note(star, 9, "Unpacking after 'in' without parentheses");
      break;
    }
    case "TypeAlias":
      note(firstWord(node, "type"), 12, "A 'type' statement");
      break;
    case "FunctionDef":
    case "ClassDef":
      if (node.typeParams[0]) note(node.typeParams[0], 12, "A list of type parameters");
      for (const decorator of node.decorators) {
        if (!isDottedName(decorator.kind === "Call" ? decorator.func : decorator))
          note(decorator, 9, "A decorator other than a name or a call");
      }
      break;
    case "TypeParam":
      if (node.default) note(node.default, 13, "A default for a type parameter");
      break;
    case "Parameter":
      if (node.annotation?.kind === "Starred") note(node.annotation, 11, "Unpacking in an annotation");
      if (node.category === "positional-only") note(node.name, 8, "A positional-only parameter");
      break;
  }
}

function noteExpression(text: string, node: Node, note: Note): void {
  switch (node.kind) {
    case "NamedExpr":
      note(node, 8, "':='");
      break;
    case "Subscript": {
      const star = bareStarIn(text, node.slice);
      if (star) note(star, 11, "Unpacking in a subscript");
      break;
    }
    case "TemplateStr":
      note(node, 14, "A t-string");
      break;
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
      if (node.elt.kind === "Starred") note(node.elt, 15, "Unpacking in a comprehension");
      break;
    case "DictComp":
      if (node.isUnpacking)
        note({ start: node.key.start, end: node.value.end }, 15, "Unpacking in a comprehension");
      break;
  }
}

/** Before 3.12 an f-string was read as a plain string first, and its fields afterwards. */
function noteFields(text: string, whole: Range, fields: readonly FormattedValue[], note: Note): void {
  const source = text.slice(whole.start, whole.end);
  // The parentheses let the literals stand on several lines.
  const literals = tokenize(`(${source})`).filter(({ kind }) => kind === "string");
  let index = 0;
  for (const field of fields) {
    while ((literals[index]?.end ?? Infinity) - 1 + whole.start <= field.start) index++;
    const [quotes = ""] = /(["'])(?:\1\1)?/.exec(source.slice((literals[index]?.start ?? 1) - 1)) ?? [];
    const code = text.slice(field.start, field.value.end);
    if (code.includes(quotes)) note(field, 12, "An f-string's own quote inside its braces");
    else if (code.includes("\\")) note(field, 12, "A backslash inside an f-string's braces");
    else if (quotes.length === 1 && /[\r\n]/.test(text.slice(field.start, field.end).replace(/\\\r?\n/g, "")))
      note(field, 12, "A line break inside an f-string's braces");
    else if (tokenize(code).some(({ kind }) => kind === "comment"))
      note(field, 12, "A comment inside an f-string's braces");
  }
}
