/** What a string names: a key, an attribute, a module, or whatever a framework reads in it. */
import { type Node, pathAt, type Range, type StringLiteral } from "@pylair/parser";
import { scopeAt } from "../binding/scope-at.ts";
import { positionalArguments } from "../binding/syntax.ts";
import { attributeOf } from "../classes/attributes.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import type { Evaluator, Weighed } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { insideQuotes } from "../files/text.ts";
import { namesInString as declaredInString, frameworkVocabulary } from "../frameworks/dispatch.ts";
import type {
  Named,
  NameInString,
  StringArgument,
  StringPlace,
  Vocabulary,
} from "../frameworks/framework.ts";
import { type Definition, resolveModule } from "../modules/imports.ts";
import { weakest } from "../types/certainty.ts";
import { nameOf } from "../types/names.ts";
import { type Type, UNKNOWN } from "../types/type.ts";
import { addMembers, type Member, MemberList } from "./members.ts";
import { attributeDefinitions } from "./reference-at.ts";

/** What can be written at one place in a string. */
export interface StringChoices {
  /** Where the name begins. */
  readonly start: number;
  readonly members: readonly Member[];
  /** Whether a separator and further names may follow. */
  readonly isPath: boolean;
}

/** One name of a string, with the names before it. */
interface Segment extends Range {
  readonly name: string;
  readonly before: readonly string[];
}

const DISPLAY = /^(List|Tuple|Set|Dict|DictItem)$/;

function argumentAt(ev: Evaluator, file: SourceFile, nodes: readonly Node[]): StringArgument | undefined {
  const outer = nodes.findIndex(({ kind }, index) => index > 0 && !DISPLAY.test(kind));
  const holder = nodes[outer];
  const node = holder?.kind === "Keyword" ? nodes[outer + 1] : holder;
  if (node?.kind !== "Call") return undefined;
  const position = positionalArguments(node).findIndex(({ start }) => start === nodes[outer - 1]?.start);
  const key = holder?.kind === "Keyword" ? (holder.name?.id ?? "") : position;
  return { node, key, callee: evaluate(ev, node.func, contextIn(scopeAt(file, node.open))) };
}

export function placeOf(ev: Evaluator, file: SourceFile, literal: StringLiteral): Weighed<StringPlace> {
  const path = pathAt(file.tree, literal.start + 1);
  const holders = path.slice(0, path.indexOf(literal)).reverse();
  const scope = scopeAt(file, literal.start);
  return ev.weigh(() => ({ literal, holders, scope, argument: argumentAt(ev, file, [literal, ...holders]) }));
}

function vocabularyAt(ev: Evaluator, place: StringPlace): Vocabulary | undefined {
  const { argument, scope } = place;
  const callee = (argument && nameOf(argument.callee)) ?? "";
  const [owner] = argument ? positionalArguments(argument.node) : [];
  if (owner && argument?.key === 1 && /^(get|set|has|del)attr$/.test(callee))
    return { kind: "attribute", owner: evaluate(ev, owner, contextIn(scope)) };
  if (argument?.key === 0 && callee === "importlib.import_module") return { kind: "dotted-name" };
  return frameworkVocabulary(ev, place);
}

function segmentsOf(file: SourceFile, literal: StringLiteral, vocabulary: Vocabulary): Segment[] {
  const inside = insideQuotes(file.text, literal);
  const whole = file.textOf(inside);
  const { separator, prefix } =
    vocabulary.kind === "names" ? vocabulary : { separator: ".", prefix: undefined };
  const skipped = prefix?.exec(whole)?.[0].length ?? 0;
  const names = separator ? whole.slice(skipped).split(separator) : [whole.slice(skipped)];
  let next = inside.start + skipped;
  return names.map((name, index) => {
    const start = next;
    next += name.length + (separator?.length ?? 0);
    return { name, start, end: start + name.length, before: names.slice(0, index) };
  });
}

function namesAfter(names: readonly Named[], before: readonly string[]): readonly Named[] {
  return before.reduce((level, name) => level.find((named) => named.name === name)?.next?.() ?? [], names);
}

/** What the names before a segment lead to. Undefined before the first name of a dotted one. */
function ownerAfter(
  ev: Evaluator,
  file: SourceFile,
  vocabulary: Vocabulary,
  before: readonly string[],
): Type | undefined {
  const step = (owner: Type | undefined, name: string): Type =>
    (owner ? attributeOf(ev, owner, name) : resolveModule(ev, file, 0, [name])) ?? UNKNOWN;
  return before.reduce(step, vocabulary.kind === "attribute" ? vocabulary.owner : undefined);
}

function definitionsOf(
  ev: Evaluator,
  file: SourceFile,
  vocabulary: Vocabulary,
  { name, before }: Segment,
): Definition[] {
  if (vocabulary.kind === "names")
    return namesAfter(vocabulary.names, before).flatMap(
      (named) => (named.name === name && named.definition) || [],
    );
  const owner = ownerAfter(ev, file, vocabulary, before);
  return owner ? attributeDefinitions(ev, owner, name) : [resolveModule(ev, file, 0, [name]) ?? []].flat();
}

/** The names that a framework reads in a string. With `isAll`, also the attributes and modules that it spells. */
export function namesInString(
  ev: Evaluator,
  file: SourceFile,
  literal: StringLiteral,
  isAll = false,
): NameInString[] {
  const place = placeOf(ev, file, literal);
  const declared = declaredInString(ev, place.value);
  if (declared.length > 0) return declared;
  const { value: vocabulary, certainty } = ev.weigh(() => vocabularyAt(ev, ev.accept(place)));
  if (!vocabulary || !(isAll || (vocabulary.kind === "names" && !vocabulary.isForeign))) return [];
  return segmentsOf(file, literal, vocabulary).flatMap((segment): NameInString | [] => {
    const found = ev.weigh(() => definitionsOf(ev, file, vocabulary, segment));
    const { start, end } = segment;
    return found.value.length === 0
      ? []
      : {
          start,
          end,
          definitions: found.value,
          isDeclaration: false,
          certainty: weakest(certainty, found.certainty),
        };
  });
}

export function choicesInString(
  ev: Evaluator,
  file: SourceFile,
  literal: StringLiteral,
  offset: number,
): StringChoices | undefined {
  const vocabulary = vocabularyAt(ev, placeOf(ev, file, literal).value);
  const segment =
    vocabulary && segmentsOf(file, literal, vocabulary).findLast(({ start }) => start <= offset);
  if (!vocabulary || !segment) return undefined;
  const list = new MemberList();
  if (vocabulary.kind === "names") {
    for (const { name, definition } of namesAfter(vocabulary.names, segment.before))
      list.add(name, definition ? [definition] : [], 0);
  } else {
    const owner = ownerAfter(ev, file, vocabulary, segment.before);
    if (owner) addMembers(ev, owner, list);
    else for (const name of ev.resolver.topLevelNames(file)) list.add(name, [], 0);
  }
  const isPath =
    vocabulary.kind === "names" ? vocabulary.separator !== undefined : vocabulary.kind === "dotted-name";
  return { start: segment.start, members: [...list.byName.values()], isPath };
}
