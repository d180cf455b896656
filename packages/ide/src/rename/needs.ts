/** What the code around `x.name` needs of `x`. A class that cannot meet that is not the one that is there. */
import {
  type Analysis,
  type ClassDeclaration,
  dottedName,
  isSure,
  isTarget,
  lastName,
  membersOf,
  nodesAt,
  offsetsOfWord,
  referenceIn,
  type Signature,
  type Type,
} from "@pylair/inference";
import type { Call, Node } from "@pylair/parser";
import type { Location } from "../data.ts";
import { type PlaceInFile, receiverAt } from "../references/sites.ts";
import { callOf } from "../references/syntax.ts";
import { parametersFor } from "./flow.ts";

export interface Needs {
  /** Its other attributes. */
  readonly names: readonly string[];
  /** The call of the attribute itself. */
  readonly call?: Call | undefined;
}

export const NO_NEEDS: Needs = { names: [] };

export function needsAt(site: PlaceInFile<Location>): Needs {
  // In a `try` or under `with`, a test may expect the call to fail.
  const mayFail = site.nodes.some(({ kind }) => kind === "Try" || kind === "With");
  return { names: namesNeeded(site), call: mayFail ? undefined : callOf(site.nodes) };
}

/** Whether an instance of the class, or the class itself, may meet them. */
export function mayMeet(analysis: Analysis, cls: ClassDeclaration, { names, call }: Needs): boolean {
  const instance: Type = { kind: "instance", cls, args: [] };
  const isAbsent = (name: string): boolean =>
    [instance, { kind: "class", cls, args: [] } as const].every(
      (value) => analysis.lookUpMember(value, name).kind === "absent",
    );
  if (names.some(isAbsent)) return false;
  const member = call && analysis.attributeType(instance, lastName(call) ?? "");
  if (!call || !member || !isSure(member.certainty)) return true;
  return membersOf(member).some((type) => {
    const signatures = analysis.signatures(type);
    const isDecorated =
      type.kind === "function" &&
      type.scope.node.kind === "FunctionDef" &&
      type.scope.node.decorators.length > 0;
    if (type.kind === "instance" && signatures.length === 0)
      return !type.cls.scope.file.isLibrary || type.cls.name === "object";
    return type.kind !== "function" || isDecorated || signatures.some((signature) => takes(signature, call));
  });
}

/** Whether the arguments suit in number and by name. */
function takes({ parameters }: Signature, call: Call): boolean {
  const taken = call.arguments.map((argument) => parametersFor(parameters, call, argument));
  const isSpread = call.arguments.some(
    (argument) => argument.kind === "Starred" || (argument.kind === "Keyword" && !argument.name),
  );
  const required = parameters.filter(
    ({ category, defaultText }) => defaultText === undefined && !category.startsWith("var-"),
  );
  return (
    isSpread ||
    (taken.every((takers) => takers.length > 0) &&
      required.every((parameter) => taken.flat().includes(parameter)))
  );
}

/** The other attributes that are read from the receiver whenever this one is. It has them, or the code fails as it is. */
function namesNeeded({ file, nodes }: PlaceInFile<Location>): string[] {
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
