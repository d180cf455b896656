/** Annotations and values as they are written, with their names resolved. */

import { assignedValue, type Declaration, dottedName, onOneLine, type Scope } from "@pylair/inference";
import { type Expression, forEachChild, type Node, parseExpression, type Range } from "@pylair/parser";
import { type Code, type Span, shortName, type Target, textOf } from "../model.ts";
import type { Options } from "../options.ts";
import type { Meaning, Names } from "./names.ts";
import { headName } from "./syntax.ts";
import type { Workspace } from "./workspace.ts";

/** A longer value is cut: a table of data is no use in a heading. */
const MAX_VALUE_LENGTH = 200;
/** Of quotes within quotes. */
const MAX_QUOTING = 4;

/** An alias that is longer than this when written out says less than its name. */
const MAX_ALIAS_LENGTH = 300;
const MAX_ALIAS_DEPTH = 6;

/** Gives the spans of a name. Those of `name[arguments]` are asked for first, and may be refused. */
interface Visitor {
  name(name: string): Code;
  applied(name: string, readArguments: () => Code[]): Code | undefined;
}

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
      replace(node, visit.name(name));
    } else if (node.kind === "String") {
      if (!isValue && quoting < MAX_QUOTING)
        replace(node, typeSpans(onOneLine(node.value.trim()), visit, quoting + 1));
    } else if (node.kind === "Subscript") {
      const items = node.slice.kind === "Tuple" ? node.slice.elts : [node.slice];
      const readArguments = (): Code[] =>
        items.map(({ start, end }) => typeSpans(text.slice(start, end), visit, quoting));
      const applied = visit.applied(dottedName(node.value) ?? "", readArguments);
      if (applied) {
        replace(node, applied);
        return;
      }
      walk(node.value, isValue);
      // `Literal` may be imported under another name.
      const head = shortName(spans.at(-1)?.target?.name ?? headName(node));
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

/** Where and how a type is read. */
interface Reading {
  readonly scope: Scope;
  readonly options: Options;
  readonly onUnknown?: (name: string) => void;
  /** The aliases that are being written out, so that one which names itself ends. */
  readonly aliases: readonly Declaration[];
  /** What stands for a type variable of the innermost one. */
  readonly typeArguments?: (name: string) => Code | undefined;
}

const isPrivateName = (name: string): boolean => shortName(name).startsWith("_");

function isTypeVariable(meaning: Meaning | undefined): boolean {
  if (typeof meaning !== "object" || meaning.kind === "module") return false;
  return (
    meaning.kind === "type-parameter" || /^(?:TypeVar|ParamSpec)$/.test(headName(assignedValue(meaning)))
  );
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
    const text = onOneLine(scope.file.textOf(range));
    return this.typeFromText(text, scope, options, (name) =>
      this.#workspace.warn(scope.file, range.start, `cannot resolve the type ${name}`),
    );
  }

  typeFromText(text: string, scope: Scope, options: Options, onUnknown?: (name: string) => void): Code {
    return this.#spans(text, { scope, options, onUnknown, aliases: [] });
  }

  #spans(text: string, reading: Reading): Code {
    const { scope, options, onUnknown, typeArguments } = reading;
    const visit: Visitor = {
      name: (name) => {
        const replacement = typeArguments?.(name) ?? this.#privateAlias(name, reading, () => []);
        if (replacement) return replacement;
        const target = this.#targetOf(name, scope, options, onUnknown);
        if (target && options.typehintsFormat === "fully-qualified") return [{ text: target.name, target }];
        // After `import Decimal as _Decimal`, only this file knows the short name.
        const isRenamed = target && isPrivateName(name) && !isPrivateName(target.name) && !name.includes(".");
        return [{ text: isRenamed ? shortName(target.name) : name, target }];
      },
      applied: (name, readArguments) => this.#privateAlias(name, reading, readArguments),
    };
    const isLoneName = /^[a-z_]\w*$/i.test(text) && !/^(?:None|True|False)$/.test(text);
    return isLoneName ? visit.name(text) : typeSpans(text, visit);
  }

  /** What a private alias stands for. Readers cannot look its name up, unless private members are shown. */
  #privateAlias(name: string, reading: Reading, readArguments: () => Code[]): Code | undefined {
    const { options, aliases } = reading;
    if (!isPrivateName(name) || options.privateMembers === true || options.typeAliases.has(name))
      return undefined;
    const alias = this.#meaningOf(name, reading.scope);
    if (typeof alias !== "object" || alias.kind === "module" || !isPrivateName(alias.name)) return undefined;
    const value = alias.kind === "type-alias" ? alias.definition.value : assignedValue(alias);
    if (!value || value.kind === "Call" || aliases.includes(alias) || aliases.length >= MAX_ALIAS_DEPTH)
      return undefined;

    const scope = alias.kind === "type-alias" ? alias.scope.child(alias.definition) : alias.scope;
    const given = readArguments();
    // Without a list of its own, an alias takes its arguments in the order in which its variables appear.
    const variables =
      alias.kind === "type-alias" ? alias.definition.typeParams.map((parameter) => parameter.name.id) : [];
    const typeArguments = (inner: string): Code | undefined => {
      if (given.length === 0 || !isTypeVariable(this.#meaningOf(inner, scope))) return undefined;
      if (!variables.includes(inner)) variables.push(inner);
      return given[variables.indexOf(inner)];
    };
    const text = onOneLine(scope.file.textOf(value));
    const code = this.#spans(text, { scope, options, aliases: [...aliases, alias], typeArguments });
    // In `_Map = dict` and `_Map[str, int]` the arguments have no variables to fill.
    return variables.length >= given.length && textOf(code).length <= MAX_ALIAS_LENGTH ? code : undefined;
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
  const line = onOneLine(isLong ? `${code.slice(0, MAX_VALUE_LENGTH * 10)}\n` : code);
  if (!isLong && line.length <= MAX_VALUE_LENGTH) return line;
  return `${line.slice(0, MAX_VALUE_LENGTH).replace(/[\ud800-\udbff]$/, "")} …`;
}
