import {
  allDeclarations,
  bodyOf,
  type FunctionDeclaration,
  hasDecorator,
  lastName,
  membersOf,
  nodesAt,
  ownMember,
  positionalArguments,
  type Signature,
  type SignatureParameter,
  type SourceFile,
  type Type,
  takesKeyword,
} from "@pylair/inference";
import type { Call, ClassDef, Expression, Node } from "@pylair/parser";
import { attributeMeaning } from "./attributes.ts";
import { canBeNamed, type Entity, holderOf } from "./entities.ts";
import type { Meaning, Reader } from "./occurrence.ts";

const OPEN: Meaning = { form: "keyword", entities: [], isOpen: true };

/** Each `**value` among the arguments of a file's calls, with the nodes around it. */
export function spreadsIn(file: SourceFile): (readonly Node[])[] {
  return [...file.text.matchAll(/(?<=[(,]\s*)\*\*/g)]
    .map(({ index }) => nodesAt(file, index + 1))
    .filter(([spread]) => spread?.kind === "Keyword");
}

/** The function that runs in place of an `@overload`. */
export function implementationOf({ function: callee }: Signature): FunctionDeclaration | undefined {
  const written = callee?.scope.declaration;
  if (written?.kind !== "function" || !hasDecorator(written.definition, "overload")) return undefined;
  const last = allDeclarations(written.scope, written.name).at(-1);
  return last?.kind === "function" && !hasDecorator(last.definition, "overload") ? last : undefined;
}

/** What `name=` means in a call. It is open where the callee is unknown, or takes it into `**kwargs`. */
export function keywordMeaning(reader: Reader, call: Call): Meaning {
  const { analysis, file } = reader;
  const record = copiedRecord(reader, call);
  if (record) return { ...attributeMeaning(reader, analysis.typeOf(file, record)), form: "keyword" };
  const callee = analysis.typeOf(file, analysis.keywordTarget(file, call));
  const parts = membersOf(callee)
    .filter(({ kind }) => kind !== "none")
    .map((member) => parametersOf(reader, member, call));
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
      (declaration) => declaration.kind === "function",
    );
    const own =
      hook &&
      bodyOf(hook).parameters.find((parameter) => parameter.name === entities.name && canBeNamed(parameter));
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
  // Unlike `os.replace`, these take the record and then any keywords.
  const takesChanges =
    callee.kind === "function" &&
    callee.scope.file.isLibrary &&
    !callee.receiver &&
    callee.scope.parameters.some(({ parameter }) => parameter.category === "var-keyword");
  return takesChanges ? positionalArguments(call)[0] : undefined;
}

export function parametersOf(
  reader: Reader,
  callee: Type,
  call?: Call,
): Pick<Meaning, "entities" | "isOpen"> {
  const { analysis, entities, file } = reader;
  const at = call && { file, call, name: entities.name };
  // A function that only shows another's parameters, by `@wraps`, takes the keyword as its own code says.
  const signatures = analysis.signatures(callee).map((signature) => {
    const wrapper = signature.function?.wrapper?.scope;
    const isShown = callee.kind === "function" && callee.scope === wrapper;
    return isShown && wrapper.declaration?.kind === "function"
      ? analysis.writtenSignature(wrapper.declaration)
      : signature;
  });
  const found: Entity[] = [];
  let isOpen = signatures.length === 0;
  let isShared = false;
  for (const signature of signatures) {
    const named = (parameter: SignatureParameter): boolean =>
      parameter.name === entities.name && takesKeyword(parameter);
    const own = signature.parameters.find(named);
    const forwarded = own ? undefined : analysis.forwardedKeywords(signature, at).find(named);
    const declaration = (own ?? forwarded)?.declaration;
    const implementation = own && implementationOf(signature);
    const isPassedOn = implementation && !analysis.writtenSignature(implementation).parameters.some(named);
    if (forwarded?.isShared || isPassedOn) isShared = true;
    if (declaration?.kind === "parameter") found.push(entities.of(analysis, declaration));
    else if (declaration?.name !== entities.name) isOpen = true;
    else if (declaration.scope.kind === "class" || !signature.constructs)
      found.push(entities.of(analysis, declaration));
    else found.push(...attributeMeaning(reader, signature.constructs ?? callee).entities);
  }
  // One overload that takes the keyword by name settles it for those that do not.
  return { entities: found, isOpen: isShared || (isOpen && found.length === 0) };
}
