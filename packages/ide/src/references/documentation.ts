import { type NamedEntry, parseDocstring } from "@pylair/docstring";
import {
  type Analysis,
  type Definition,
  insideQuotes,
  lineStart,
  type Module,
  offsetsOfWord,
  packageOf,
  type Scope,
  type SourceFile,
  scopeAt,
  type Type,
} from "@pylair/inference";
import { docstringOf, type Node, type Range, type StringLiteral } from "@pylair/parser";
import { attributeMeaning } from "./attributes.ts";
import { parametersOf } from "./keywords.ts";
import type { Meaning, Reader } from "./occurrence.ts";

/** Names in docstrings, and in strings that hold a dotted path. */

/** The `a.b.` before a name. */
const QUALIFIER = /(?:[\p{ID_Start}_]\p{ID_Continue}*\.)*$/u;
const OPEN_ROLE = /(?::(?:py:)?(?:func|class|meth|attr|data|exc|obj|const|mod):`(?:[^`<]*<)?[~!.]?|[LC]\{)$/;
const EXAMPLE_LINE = /^\s*(?:>>>|\.\.\.) /;
const DOTTED_PATH = /^[\p{ID_Continue}.]+(?::[\p{ID_Continue}.]+)?$/u;

const FILES_FOR_ALIAS = 20;

const entryCache = new WeakMap<StringLiteral, readonly DocumentedRange[]>();

interface DocumentedRange {
  readonly kind: "parameter" | "member" | "type" | "related";
  readonly range: Range;
}

function entriesOf(text: string, literal: StringLiteral): readonly DocumentedRange[] {
  const known = entryCache.get(literal);
  if (known) return known;
  // The text as written is parsed, and not the value, so that ranges are offsets into the file.
  const content = insideQuotes(text, literal);
  const docs = parseDocstring(text.slice(content.start, content.end));
  const entries = (
    kind: DocumentedRange["kind"],
    ranges: readonly (Range | undefined)[],
  ): DocumentedRange[] =>
    ranges.flatMap((range) =>
      range ? { kind, range: { start: content.start + range.start, end: content.start + range.end } } : [],
    );
  const names = (list: readonly Partial<NamedEntry>[]): Range[] =>
    list.flatMap((partial) => partial.nameRanges ?? []);
  const parameters = [...docs.parameters, ...docs.keywordParameters, ...docs.otherParameters];
  const typed = [...parameters, ...docs.attributes, ...docs.returns, ...docs.yields, ...docs.raises];
  const found = [
    ...entries("parameter", names(parameters)),
    ...entries("member", names([...docs.attributes, ...docs.methods])),
    ...entries("related", names(docs.seeAlso)),
    ...entries(
      "type",
      typed.map(({ typeRange }) => typeRange),
    ),
  ];
  entryCache.set(literal, found);
  return found;
}

/** The name in a docstring: as an entry, in a type, in a cross-reference or in an example. */
export function mentionMeaning(
  reader: Reader,
  literal: StringLiteral,
  [, owner]: readonly Node[],
  start: number,
): Meaning | undefined {
  const { file } = reader;
  const scope = scopeAt(file, start);
  const line = file.text.slice(Math.max(literal.start, lineStart(file.text, start)), start);
  const qualifier = QUALIFIER.exec(line)?.[0] ?? "";
  const lead = line.slice(0, line.length - qualifier.length);
  const parts = qualifier.split(".").slice(0, -1);
  const isDocstring =
    (owner?.kind === "FunctionDef" || owner?.kind === "ClassDef" || owner?.kind === "Module") &&
    docstringOf(owner) === literal;
  let found: Meaning | undefined;
  if (EXAMPLE_LINE.test(line)) found = exampleMeaning(reader, literal, start, lead, parts);
  else if (OPEN_ROLE.test(lead)) found = proseMeaning(reader, scope, parts);
  else if (isDocstring) {
    const entry = entriesOf(file.text, literal).find(
      ({ range }) => range.start <= start && start < range.end,
    );
    if (entry?.kind === "related" || entry?.kind === "type")
      found = proseMeaning(reader, scope, parts, entry.kind);
    else if (entry) found = entryMeaning(reader, scope, entry.kind);
    else if (
      lead.endsWith("`") &&
      file.text[start + reader.entities.name.length] === "`" &&
      parts.length === 0
    )
      found = parameterMeaning(reader, scope);
  }
  return found && { form: "mention", entities: found.entities, isOpen: found.isOpen === true };
}

function parameterMeaning({ analysis, entities }: Reader, scope: Scope): Meaning | undefined {
  const isParameter = scope.parameters.some(({ name }) => name === entities.name);
  return isParameter ? { form: "mention", entities: [entities.inScope(analysis, scope)] } : undefined;
}

function entryMeaning(reader: Reader, scope: Scope, kind: DocumentedRange["kind"]): Meaning | undefined {
  const { analysis, entities } = reader;
  const cls = scope.declaration;
  if (kind === "member" && scope.kind === "module")
    return { form: "mention", entities: [entities.inScope(analysis, scope)] };
  if (cls?.kind !== "class") return kind === "parameter" ? parameterMeaning(reader, scope) : undefined;
  // A class's docstring describes the parameters of its constructor.
  const type = analysis.typeOfDefinitions([cls]);
  return kind === "member"
    ? attributeMeaning(reader, type)
    : { form: "mention", ...parametersOf(reader, type) };
}

function descend({ analysis }: Reader, root: readonly Definition[], parts: readonly string[]): Type {
  return parts.reduce((type, part) => analysis.attributeType(type, part), analysis.typeOfDefinitions(root));
}

/** What a dotted name in documentation starts from: a name of the file, or else a module. */
function rootOf({ analysis, file }: Reader, name: string): readonly Definition[] {
  const own = analysis.lookUp(name, file.scope);
  return own.length > 0
    ? own
    : [analysis.module(name, file) ?? customaryModule(analysis, file, name) ?? []].flat();
}

/** Examples often take for granted an alias of their own package, such as `nx`, that its other files import. */
function customaryModule(analysis: Analysis, file: SourceFile, alias: string): Module | undefined {
  const top = packageOf(file.moduleName);
  const line = `import ${top} as ${alias}`;
  const paths = analysis.pathsMentioning(alias).slice(0, FILES_FOR_ALIAS);
  return paths.some((path) => offsetsOfWord(analysis.readText(path) ?? "", line).length > 0)
    ? analysis.module(top, file)
    : undefined;
}

function proseMeaning(
  reader: Reader,
  scope: Scope,
  parts: string[],
  kind?: DocumentedRange["kind"],
): Meaning | undefined {
  const { analysis, entities, file } = reader;
  const [first, ...rest] = parts;
  if (first !== undefined) return attributeMeaning(reader, descend(reader, rootOf(reader, first), rest));
  const cls = scope.kind === "class" ? scope.declaration : scope.enclosingClass?.declaration;
  const member =
    cls && kind !== "type" ? attributeMeaning(reader, analysis.typeOfDefinitions([cls])) : undefined;
  if (member?.entities.some(({ key }) => entities.declared.has(key))) return member;
  const found = analysis.lookUp(entities.name, file.scope);
  // The words of a type are often plain English, so only classes count there.
  if (kind === "type" && !analysis.follow(found).some((definition) => definition.kind === "class"))
    return undefined;
  return {
    form: "mention",
    entities: found.map((definition) => entities.of(analysis, definition)),
    isOpen: found.length === 0,
  };
}

/** The name in a `>>>` line, which sees the module's names and what the example imports. */
function exampleMeaning(
  reader: Reader,
  literal: StringLiteral,
  start: number,
  lead: string,
  parts: readonly string[],
): Meaning | undefined {
  const { analysis, entities, file } = reader;
  const { name } = entities;
  const code = lead.replace(/"[^"]*"|'[^']*'/g, "");
  if (/["'#]/.test(code)) return undefined;
  const example = file.textOf(literal);
  const source = /\bfrom ([\w.]+) import [\w, (]*$/.exec(code)?.[1];
  if (source !== undefined || /\b(from|import) $/.test(code)) {
    const parent = source ?? parts.join(".");
    const module = analysis.module(parent || name, file);
    if (!module || code.endsWith(" as ")) return undefined;
    return parent
      ? attributeMeaning(reader, module)
      : { form: "mention", entities: [entities.module(module)] };
  }
  if (code.endsWith(".")) return { form: "mention", entities: [], isOpen: true };
  const isKeyword =
    parts.length === 0 && /^=(?!=)/.test(file.text.slice(start + name.length, start + name.length + 2));
  const callee = isKeyword ? calleeBefore(file.text, literal.start, start) : undefined;
  const [first = name, ...rest] = callee ?? parts;
  const root = exampleRoot(reader, example, first);
  if (callee)
    return { form: "mention", entities: parametersOf(reader, descend(reader, root, rest)).entities };
  if (parts.length > 0) return attributeMeaning(reader, descend(reader, root, rest));
  return { form: "mention", entities: root.map((definition) => entities.of(analysis, definition)) };
}

function exampleRoot(reader: Reader, example: string, name: string): readonly Definition[] {
  const { analysis, file } = reader;
  const inExample = (pattern: string): RegExpExecArray | null =>
    new RegExp(`(?:>>>|\\.\\.\\.) +${pattern}`).exec(example);
  const aliased = inExample(`import ([\\w.]+) as ${name}\\b`)?.[1];
  if (aliased !== undefined) return [analysis.module(aliased, file) ?? []].flat();
  const source = inExample(`from ([\\w.]+) import (?:[\\w, ]*, *)?${name}\\b(?! as )`)?.[1];
  const module = source === undefined ? undefined : analysis.module(source, file);
  if (source !== undefined) return module ? analysis.attributeDefinitions(module, name) : [];
  const isRebound = inExample(
    `(?:(?:def|class) ${name}\\b|(?:.*\\bfor )?(?:\\w+, )*${name}(?:, \\w+)* (?:=|in) )`,
  );
  return isRebound ? [] : rootOf(reader, name);
}

/** The dotted name before the parenthesis that is open at `offset`. */
function calleeBefore(text: string, from: number, offset: number): string[] | undefined {
  let depth = 0;
  for (let at = offset - 1; at > from && !text.startsWith(">>>", at); at--) {
    if (")]}".includes(text.charAt(at))) depth++;
    else if ("([{".includes(text.charAt(at)) && depth-- === 0)
      return /[\p{ID_Continue}.]*$/u.exec(text.slice(lineStart(text, at), at))?.[0].split(".");
  }
  return undefined;
}

/** The name in a string such as `"shop.views.index"`, as settings, entry points and `mock.patch` take. */
export function dottedPathMeaning(
  reader: Reader,
  literal: StringLiteral,
  start: number,
): Meaning | undefined {
  const { analysis, entities, file } = reader;
  if (!DOTTED_PATH.test(literal.value)) return undefined;
  const parts = literal.value.split(/[.:]/);
  const index = file.text.slice(literal.start, start).split(/[.:]/).length - 1;
  const [first = "", ...rest] = parts;
  const root = parts[index] === entities.name && first !== "" ? analysis.module(first, file) : undefined;
  if (!root || root.isLibrary) return undefined;
  const steps: Type[] = [root];
  for (const [position, part] of rest.entries()) {
    const type = steps[position] ?? root;
    const submodule = type.kind === "module" ? analysis.module(`${type.name}.${part}`, file) : undefined;
    const isLast = position === rest.length - 1;
    const exists = analysis.attributeDefinitions(type, part).length > 0;
    // A file name such as "shop.json" only looks like a path.
    if (!submodule && !exists && position === 0) return undefined;
    steps.push(submodule && !(isLast && exists) ? submodule : analysis.attributeType(type, part));
  }
  const [parent, own] = [steps[index - 1], steps[index]];
  const isModule = own?.kind === "module" && own.name === parts.slice(0, index + 1).join(".");
  if (isModule) return { form: "literal", entities: [entities.module(own)] };
  const found = parent ? attributeMeaning(reader, parent).entities : [];
  return found.length > 0 ? { form: "literal", entities: found } : undefined;
}
