/** What can be proved about the `x` of `x.name` where inference is not sure of its type. */
import {
  type Analysis,
  allDeclarations,
  assignedValue,
  type ClassDeclaration,
  type Declaration,
  dottedName,
  isDunder,
  isSure,
  isTarget,
  lastName,
  nodesAt,
  offsetsOfWord,
  ownerOf,
  type ParameterDeclaration,
  referenceIn,
  type SourceFile,
  scopeAt,
  type Type,
} from "@pylair/inference";
import type { Expression, Node } from "@pylair/parser";
import type { Location } from "../data.ts";
import { attributeMeaning } from "../references/attributes.ts";
import type { Meaning } from "../references/occurrence.ts";
import { type PlaceInFile, receiverAt, visitSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import { callReaching, usesOf } from "./callers.ts";
import { parametersFor } from "./flow.ts";
import type { Inquiry } from "./verdicts.ts";

/** Parameters and variables, one filled from the next, that are followed back. */
const MAX_DEPTH = 4;

/** What the name means on a value of this type. */
export function meaningOn({ sweep, search }: Inquiry, file: SourceFile, type: Type): Meaning {
  return attributeMeaning(
    { analysis: sweep.analysis, file, entities: search.entities, skipped: new Set() },
    type,
  );
}

/**
 * The sure types of all that can be in an expression, by every assignment and every call in the project.
 * Inference looks at a few calls only. Undefined unless each of them is known.
 */
export function* allValues(
  inquiry: Inquiry,
  file: SourceFile,
  node: Expression,
  path: readonly Declaration[] = [],
): Work<Type[] | undefined> {
  const type = inquiry.sweep.analysis.typeOf(file, node);
  if (isSure(type.certainty) && type.kind !== "unknown") return [type];
  const owner = node.kind === "Name" ? ownerOf(scopeAt(file, node.start), node.id) : undefined;
  if (node.kind !== "Name" || owner?.kind !== "function" || path.length > MAX_DEPTH) return undefined;
  const types: Type[] = [];
  for (const declaration of allDeclarations(owner, node.id)) {
    // What a recursive call passes on is what the other calls gave.
    if (path.includes(declaration)) continue;
    const provider = declaration.kind === "parameter" && inquiry.sweep.analysis.providerOf(declaration);
    if (provider)
      return isSure(inquiry.sweep.analysis.returnType(provider).certainty)
        ? [withoutUnknown(type)]
        : undefined;
    const value = assignedValue(declaration);
    const sources =
      declaration.kind === "parameter"
        ? yield* argumentsFor(inquiry, declaration)
        : value && [{ file, value }];
    if (!sources) return undefined;
    for (const source of sources) {
      const found = yield* allValues(inquiry, source.file, source.value, [...path, declaration]);
      if (!found) return undefined;
      types.push(...found);
    }
  }
  return types;
}

function withoutUnknown(type: Type): Type {
  const members = type.kind === "union" ? type.members.filter(({ kind }) => kind !== "unknown") : [type];
  return { kind: "union", members, certainty: "declared" };
}

interface Source {
  readonly file: SourceFile;
  readonly value: Expression;
}

/** Undefined if the function may also be called where we cannot see. */
function* argumentsFor({ sweep }: Inquiry, declaration: ParameterDeclaration): Work<Source[] | undefined> {
  const { scope, parameter, name } = declaration;
  const holder = scope.declaration;
  if (holder?.kind !== "function" || parameter.category.startsWith("var-")) return undefined;
  const isDecorated = holder.definition.decorators.some(
    (decorator) => !/^(class|static)method$/.test(lastName(decorator) ?? ""),
  );
  if (isDecorated || (isDunder(holder.name) && holder.name !== "__init__")) return undefined;
  const uses = yield* usesOf(sweep, { path: scope.file.path, start: holder.node.start });
  if (uses.calls.length === 0 || uses.escapes.length > 0) return undefined;
  const sources: Source[] = parameter.default ? [{ file: scope.file, value: parameter.default }] : [];
  let isKnown = true;
  yield* visitSites(sweep, uses.calls, (site) => {
    const { analysis, file, nodes } = site;
    const call = callReaching(site);
    if (!call || call.func !== referenceIn(nodes).node) isKnown = false;
    if (!call) return;
    const [signature] = analysis.signatures(analysis.typeOf(file, call.func));
    const parameters =
      signature?.parameters ??
      analysis.writtenSignature(holder).parameters.slice(Number(holder.scope.kind === "class"));
    // An override may call it something else, and a subclass's constructor passes it on in a call of its own.
    if (holder.name !== "__init__" && !parameters.some((other) => other.name === name)) isKnown = false;
    for (const argument of call.arguments) {
      if (!parametersFor(parameters, call, argument).some((other) => other.name === name)) continue;
      if (argument.kind === "Starred" || (argument.kind === "Keyword" && !argument.name)) isKnown = false;
      sources.push({ file, value: argument.kind === "Keyword" ? argument.value : argument });
    }
  });
  return isKnown ? sources : undefined;
}

/** The other attributes that are read from the receiver whenever this one is. It has them, or the code fails as it is. */
export function namesNeeded({ file, nodes }: PlaceInFile<Location>): string[] {
  const receiver = receiverAt(nodes);
  const [written, word] = [dottedName(receiver), lastName(receiver)];
  const body = nodes.find(({ kind }) => kind === "FunctionDef" || kind === "Lambda" || kind === "Module");
  if (!written || !word || !body || nodes[1]?.kind !== "Attribute") return [];
  const others = offsetsOfWord(file.text, word, body)
    .map((start) => ({ start, around: nodesAt(file, start) }))
    .filter(({ around }) => {
      const { node } = referenceIn(around);
      return (node?.kind === "Name" || node?.kind === "Attribute") && dottedName(node) === written;
    });
  const writes = others.filter(({ around }) => isTarget(around));
  return others.flatMap(({ start, around }) => {
    const { node, holders } = referenceIn(around);
    const [attribute] = holders;
    if (attribute?.kind !== "Attribute" || attribute.value !== node || node === receiver || isTarget(holders))
      return [];
    const shared = holders.findIndex((holder) => nodes.includes(holder));
    const [from, to] = [Math.min(start, nodes[0]?.start ?? 0), Math.max(start, nodes[0]?.start ?? 0)];
    // A comprehension's target stands after the uses that it serves.
    const isRebound = writes.some(
      (write) => from < write.start && write.start < to && write.around[1]?.kind !== "Comprehension",
    );
    const [meeting, side] = [holders[shared], holders[shared - 1]];
    const ownSide = meeting && nodes[nodes.indexOf(meeting) - 1];
    if (isRebound || !meeting || !side || !ownSide) return [];
    const isReached =
      holders.slice(0, shared - 1).every((child, index) => alwaysRuns(child, holders[index + 1])) &&
      (alwaysRuns(side, meeting) || isInOneBlock(meeting, side, ownSide));
    const mayLeaveFirst =
      side.start > ownSide.start &&
      /\b(return|raise|continue|break)\b/.test(file.text.slice(ownSide.start, side.start));
    return isReached && !mayLeaveFirst ? attribute.attr.id : [];
  });
}

function alwaysRuns(child: Node, parent: Node | undefined): boolean {
  switch (parent?.kind) {
    case "If":
    case "While":
    case "IfExp":
    case "Assert":
      return parent.test === child;
    case "For":
      return parent.iter === child;
    case "BoolOp":
      return parent.values[0] === child;
    case "With":
      return child.kind === "WithItem";
    default:
      return !/^(Try|ExceptHandler|Match|MatchCase|Lambda|FunctionDef|ClassDef|\w+Comp|GeneratorExp|Comprehension)$/.test(
        parent?.kind ?? "",
      );
  }
}

function isInOneBlock(parent: Node, first: Node, second: Node): boolean {
  // In a `try`, an `AttributeError` may be expected.
  if (parent.kind === "Try" || parent.kind === "Lambda" || parent.kind === "IfExp") return false;
  const blocks: readonly (readonly Node[])[] = [
    "body" in parent ? parent.body : [],
    "orelse" in parent ? parent.orelse : [],
  ];
  return blocks.some((block) => block.includes(first) && block.includes(second));
}

/** Whether neither an instance of the class nor the class itself can have all of these. */
export function lacksAny(analysis: Analysis, cls: ClassDeclaration, names: readonly string[]): boolean {
  const values: Type[] = [
    { kind: "instance", cls, args: [] },
    { kind: "class", cls, args: [] },
  ];
  return names.some((name) => values.every((value) => analysis.lookUpMember(value, name).kind === "absent"));
}
