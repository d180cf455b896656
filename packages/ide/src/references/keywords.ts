import { bodyOf, membersOf, ownMember, type Signature, type Type } from "@pylair/inference";
import type { Call, ClassDef, Expression } from "@pylair/parser";
import { lastName } from "../syntax/nodes.ts";
import { attributeMeaning } from "./attributes.ts";
import { type Entity, holderOf, takesKeyword } from "./entities.ts";
import type { Meaning, Reader } from "./occurrence.ts";
import { nodesAt, offsetsOfWord, positionalArguments } from "./syntax.ts";

const OPEN: Meaning = { form: "keyword", entities: [], isOpen: true };

/** Functions that pass their keywords on to one of their arguments, with that argument's position. */
const FORWARDERS: ReadonlyMap<string, number> = new Map([
  ...["partial", "partialmethod", "submit", "to_thread", "addCleanup"].map((name) => [name, 0] as const),
  ...["raises", "warns", "assertRaises", "assertWarns", "assert_raises"].map((name) => [name, 1] as const),
  ...["assertRaisesRegex", "assertWarnsRegex", "assertRaisesMessage"].map((name) => [name, 2] as const),
]);

/** The callable that gets the keywords of a call. */
export function receiverOfKeywords(call: Call): Expression {
  return positionalArguments(call)[FORWARDERS.get(lastName(call)) ?? -1] ?? call.func;
}

/** The calls to which a function passes its `**kwargs`. */
export function forwardingCalls({ function: callee }: Signature): Call[] {
  const kwargs = callee?.scope.parameters.find(({ parameter }) => parameter.category === "var-keyword");
  if (!callee || !kwargs) return [];
  const { file, node } = callee.scope;
  return offsetsOfWord(file.text, kwargs.name, { start: kwargs.node.end, end: node.end }).flatMap((at) => {
    const call = file.text.endsWith("**", at) ? nodesAt(file, at)[2] : undefined;
    return call?.kind === "Call" ? call : [];
  });
}

/** What `name=` means in a call. It is open where the callee is unknown, or takes it into `**kwargs`. */
export function keywordMeaning(reader: Reader, call: Call): Meaning {
  const { analysis, file } = reader;
  const record = copiedRecord(reader, call);
  if (record) return { ...attributeMeaning(reader, analysis.typeOf(file, record)), form: "keyword" };
  const callees = membersOf(analysis.typeOf(file, receiverOfKeywords(call)));
  const parts = callees.filter(({ kind }) => kind !== "none").map((callee) => parametersOf(reader, callee));
  if (parts.length === 0) return OPEN;
  return {
    form: "keyword",
    entities: [...new Set(parts.flatMap(({ entities }) => entities))],
    isOpen: parts.some(({ isOpen }) => isOpen),
  };
}

/** A keyword among the bases of a class goes to an ancestor's `__init_subclass__`. */
export function classKeywordMeaning({ analysis, entities, file }: Reader, header: ClassDef): Meaning {
  const cls = holderOf(analysis, { path: file.path, offset: header.name.start });
  for (const ancestor of cls?.kind === "class" ? analysis.mro(cls).slice(1) : []) {
    const hook = ownMember(ancestor, "__init_subclass__")?.declarations.find(
      (each) => each.kind === "function",
    );
    const own =
      hook && bodyOf(hook).parameters.find((each) => each.name === entities.name && takesKeyword(each));
    if (own) return { form: "keyword", entities: [entities.of(analysis, own)] };
  }
  return OPEN;
}

/** The record whose fields the keywords of `replace(record, …)` or `record._replace(…)` name. */
function copiedRecord({ analysis, file }: Reader, call: Call): Expression | undefined {
  const name = lastName(call);
  if (name === "_replace" && call.func.kind === "Attribute") return call.func.value;
  if (name !== "replace" && name !== "evolve") return undefined;
  const callee = analysis.typeOf(file, call.func);
  const isStandard =
    callee.kind === "function" && /^(dataclasses|copy|attrs?)\b/.test(callee.scope.file.moduleName);
  return isStandard ? positionalArguments(call)[0] : undefined;
}

export function parametersOf(reader: Reader, callee: Type): Pick<Meaning, "entities" | "isOpen"> {
  const { analysis, entities } = reader;
  const signatures = analysis.signatures(callee);
  const found: Entity[] = [];
  let isOpen = signatures.length === 0;
  let isShared = false;
  for (const signature of signatures) {
    const named = ({ name, category }: Signature["parameters"][number]): boolean =>
      name === entities.name && (category === "ordinary" || category === "keyword-only");
    const own = signature.parameters.find(named);
    const declaration = (own ?? analysis.forwardedKeywords(signature).find(named))?.declaration;
    // Only the first of the calls that it is passed on to is known.
    if (!own && forwardingCalls(signature).length > 1) isShared = true;
    if (declaration?.kind === "parameter") found.push(entities.of(analysis, declaration));
    else if (declaration?.name !== entities.name) isOpen = true;
    else if (declaration.scope.kind === "class") found.push(entities.of(analysis, declaration));
    else found.push(...attributeMeaning(reader, signature.constructs ?? callee).entities);
  }
  // One overload that takes the keyword by name settles it for those that do not.
  return { entities: found, isOpen: isShared || (isOpen && found.length === 0) };
}
