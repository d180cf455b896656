/** Annotations and values as they are written, with their names resolved. */
import type { Scope } from "@pylair/inference";
import { type Expression, forEachChild, type Node, parseExpression, type Range } from "@pylair/parser";
import { type Code, lastName, type Span, type Target } from "../model.ts";
import type { Options } from "../options.ts";
import type { Meaning, Names } from "./names.ts";
import { dottedName, headName, oneLine } from "./syntax.ts";
import type { Workspace } from "./workspace.ts";

/** A longer value is cut: a table of data is no use in a heading. */
const MAX_VALUE_LENGTH = 200;
/** Of quotes within quotes. */
const MAX_QUOTING = 4;

type Visitor = (name: string) => Span;

/** Cuts a type expression at its names. Quoted parts lose their quotes, except where they are values. */
function typeSpans(text: string, visit: Visitor, quoting = 0): Span[] {
  const { expression, errors } = parseExpression(text);
  if (errors.length > 0) return [{ text }];
  const spans: Span[] = [];
  let from = 0;
  const replace = ({ start, end }: Range, by: readonly Span[]): void => {
    if (start > from) spans.push({ text: text.slice(from, start) });
    spans.push(...by);
    from = end;
  };
  const walk = (node: Node, isValue: boolean): void => {
    const name = node.kind === "Name" || node.kind === "Attribute" ? dottedName(node) : undefined;
    if (name) {
      replace(node, [visit(name)]);
    } else if (node.kind === "String") {
      if (!isValue && quoting < MAX_QUOTING)
        replace(node, typeSpans(oneLine(node.value.trim()), visit, quoting + 1));
    } else if (node.kind === "Subscript") {
      walk(node.value, isValue);
      const items = node.slice.kind === "Tuple" ? node.slice.elts : [node.slice];
      // `Literal` may be imported under another name.
      const head = lastName(spans.at(-1)?.target?.name ?? headName(node));
      for (const [index, item] of items.entries())
        walk(item, isValue || head === "Literal" || (head === "Annotated" && index > 0));
    } else if (node.kind !== "Lambda" && !("generators" in node)) {
      forEachChild(node, (child) => walk(child, isValue || node.kind === "Call"));
    }
  };
  walk(expression, false);
  replace({ start: text.length, end: text.length }, []);
  return spans;
}

export class CodeReader {
  readonly #workspace: Workspace;
  readonly #names: Names;

  constructor(workspace: Workspace, names: Names) {
    this.#workspace = workspace;
    this.#names = names;
  }

  /** The type written at `range`. A name in it that is not defined gives a warning. */
  type(range: Range, scope: Scope, options: Options): Code {
    const text = oneLine(scope.file.textOf(range));
    return this.typeFromText(text, scope, options, (name) =>
      this.#workspace.warn(scope.file, range.start, `cannot resolve the type ${name}`),
    );
  }

  typeFromText(text: string, scope: Scope, options: Options, onUnknown?: (name: string) => void): Code {
    const visit = (name: string): Span => {
      const target = this.#targetOf(name, scope, options, onUnknown);
      return { text: target && options.typehintsFormat === "fully-qualified" ? target.name : name, target };
    };
    const isLoneName = /^[a-z_]\w*$/i.test(text) && !/^(?:None|True|False)$/.test(text);
    return isLoneName ? [visit(text)] : typeSpans(text, visit);
  }

  #targetOf(
    name: string,
    scope: Scope,
    options: Options,
    onUnknown?: (name: string) => void,
  ): Target | undefined {
    const alias = options.typeAliases.get(name);
    const meaning = alias ? (this.#names.absolute(alias) ?? alias) : this.#meaningOf(name, scope);
    if (!meaning) onUnknown?.(name);
    const isLocal = typeof meaning === "object" && meaning.kind === "type-parameter";
    return meaning && !isLocal ? this.#names.targetOf(meaning) : undefined;
  }

  /** In `date: date`, or beside a method named `list`, a type is not the class's own member. */
  #meaningOf(name: string, scope: Scope): Meaning | undefined {
    const found = this.#names.inScope(name, scope);
    const isMember = typeof found === "object" && found.kind !== "module" && found.scope.kind === "class";
    const isHiding = isMember && (found.kind === "function" || found.kind === "variable");
    return (isHiding && this.#names.inScope(name, scope.file.scope)) || found;
  }

  /** A value. It links only if it is a bare name. */
  value(node: Expression, scope: Scope): Code {
    const name = dottedName(node);
    const meaning = name && this.#names.inScope(name, scope);
    if (name && meaning) return [{ text: name, target: this.#names.targetOf(meaning) }];
    return [{ text: shortened(scope.file.textOf(node)) }];
  }
}

export function shortened(code: string): string {
  // Comments and indentation take room that the line will not, so more is read than is shown.
  const isLong = code.length > MAX_VALUE_LENGTH * 10;
  const line = oneLine(isLong ? `${code.slice(0, MAX_VALUE_LENGTH * 10)}\n` : code);
  if (!isLong && line.length <= MAX_VALUE_LENGTH) return line;
  return `${line.slice(0, MAX_VALUE_LENGTH).replace(/[\ud800-\udbff]$/, "")} …`;
}
