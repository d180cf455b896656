/** What code refers to without a name of its own: through a string, an operator or a call of an object. */
import { type Identifier, type Node, pathAt, type Range, type StringLiteral, walk } from "@pylair/parser";
import type { Declaration } from "../binding/declaration.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { isNamed } from "../binding/syntax.ts";
import { findMember } from "../classes/members.ts";
import { isTypedDict, typedDictFields } from "../classes/records.ts";
import { contextIn } from "../evaluation/context.ts";
import { expectedType } from "../evaluation/expected.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { runtimeInstance } from "../evaluation/runtime-instance.ts";
import { type ImpliedCall, impliedCalls } from "../evaluation/special-methods.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { insideQuotes } from "../files/text.ts";
import { canonicalName } from "../types/names.ts";
import { membersOf, type Type, UNKNOWN } from "../types/type.ts";
import { answerOf } from "./answer.ts";
import { type Reference, reference } from "./reference-at.ts";
import { namesInString } from "./strings.ts";

const identifier = ({ start, end }: Range, id: string): Identifier => ({
  kind: "Identifier",
  id,
  start,
  end,
});

/** What the string or the operator at `offset` refers to. */
export function impliedReferenceAt(ev: Evaluator, file: SourceFile, offset: number): Reference | undefined {
  const nodes = pathAt(file.tree, offset).reverse();
  const [leaf] = nodes;
  if (leaf?.kind === "String" && leaf.start < offset && offset < leaf.end)
    return keyReference(ev, file, leaf, nodes) ?? nameInString(ev, file, leaf, offset);
  // Only its brackets stand for a subscript, and an operand may touch its operator.
  const isAt = ({ start, end }: ImpliedCall, holder: Node): boolean =>
    holder.kind === "Subscript" ? offset === start || offset === end - 1 : start <= offset && offset < end;
  for (const [index, holder] of nodes.entries()) {
    const calls = holder.kind === "With" ? [] : impliedCalls(file.text, nodes.slice(index));
    const call = calls.find((candidate) => isAt(candidate, holder));
    const methods = call ? methodsRun(ev, file, call) : [];
    const [first] = methods;
    if (call && first)
      return reference(identifier(call, first.name), "implied", methods, { certainty: "likely" });
  }
  return undefined;
}

function nameInString(
  ev: Evaluator,
  file: SourceFile,
  literal: StringLiteral,
  offset: number,
): Reference | undefined {
  const named = namesInString(ev, file, literal, true).find(
    ({ start, end }) => start <= offset && offset <= end,
  );
  const certainty = named?.certainty ?? "declared";
  return (
    named && reference(identifier(named, file.textOf(named)), "implied", named.definitions, { certainty })
  );
}

/** The mapping of which the string at the head of `nodes` is a key. */
function mappingOfKey(ev: Evaluator, file: SourceFile, [literal, parent, outer]: readonly Node[]): Type {
  const context = contextIn(scopeAt(file, literal?.start ?? 0));
  switch (parent?.kind) {
    case "Subscript":
      return parent.slice === literal ? evaluate(ev, parent.value, context) : UNKNOWN;
    case "DictItem":
      return parent.key === literal && outer?.kind === "Dict" ? expectedType(ev, file, outer) : UNKNOWN;
    case "MatchMapping":
      return expectedType(ev, file, parent);
    case "Compare": {
      const [right] = parent.comparators;
      return parent.left === literal && right ? evaluate(ev, right, context) : UNKNOWN;
    }
    case "Call":
      return parent.arguments[0] === literal &&
        parent.func.kind === "Attribute" &&
        isNamed(parent, /^(get|pop|setdefault)$/)
        ? evaluate(ev, parent.func.value, context)
        : UNKNOWN;
    default:
      return UNKNOWN;
  }
}

function keyReference(
  ev: Evaluator,
  file: SourceFile,
  literal: StringLiteral,
  nodes: readonly Node[],
): Reference | undefined {
  const mapping = answerOf(ev, () => mappingOfKey(ev, file, nodes));
  const fields = membersOf(mapping).flatMap((member) =>
    member.kind === "instance" && isTypedDict(ev, member.cls)
      ? (typedDictFields(ev, member).get(literal.value) ?? [])
      : [],
  );
  const [first] = fields;
  const node = identifier(insideQuotes(file.text, literal), literal.value);
  const definitions = fields.map(({ declaration }) => declaration);
  return first && reference(node, "implied", definitions, { type: first.type, certainty: mapping.certainty });
}

function methodsOn(ev: Evaluator, value: Type, method: string): readonly Declaration[] {
  const isConstruction = value.kind === "class" && method === "__call__";
  const instance = isConstruction ? value : value.kind === "class" ? runtimeInstance(ev, value) : value;
  if (instance.kind !== "instance" && instance.kind !== "class") return [];
  return (isConstruction ? ["__init__", "__new__"] : [method]).flatMap((name) => {
    const member = findMember(ev, instance.cls, name);
    return member && canonicalName(member.owner) !== "object" ? member.declarations.slice(-1) : [];
  });
}

function methodsRun(ev: Evaluator, file: SourceFile, { attempts }: ImpliedCall): readonly Declaration[] {
  let builtin: readonly Declaration[] = [];
  for (const [receiver, method] of attempts) {
    const values = membersOf(evaluate(ev, receiver, contextIn(scopeAt(file, receiver.start))));
    const found = [...new Set(values.flatMap((value) => methodsOn(ev, value, method)))];
    // In `2 * price` the builtin's method declines, and the other operand's runs.
    if (found.some(({ scope }) => scope.file.moduleName !== "builtins")) return found;
    if (builtin.length === 0 && receiver === attempts[0]?.[0]) builtin = found;
  }
  return builtin;
}

export interface ImpliedUse extends Range {
  readonly methods: readonly Declaration[];
}

/** The places in a file that may run a special method of this name. `ask` begins a question for each. */
export function impliedUses(ask: () => Evaluator, file: SourceFile, name: string): ImpliedUse[] {
  const wanted = name === "__init__" || name === "__new__" ? "__call__" : name;
  const uses: ImpliedUse[] = [];
  const holders: Node[] = [];
  walk(file.tree, (node) => {
    while (holders[0] && !(holders[0].start <= node.start && node.end <= holders[0].end)) holders.shift();
    holders.unshift(node);
    for (const call of impliedCalls(file.text, holders)) {
      if (!call.attempts.some(([, method]) => method === wanted)) continue;
      const methods = methodsRun(ask(), file, call).filter((method) => method.name === name);
      if (methods.length > 0) uses.push({ start: call.start, end: call.end, methods });
    }
    return true;
  });
  return uses;
}
