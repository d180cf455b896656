import {
  type Alias,
  type Attribute,
  type Call,
  type Expression,
  type Identifier,
  type Import,
  type ImportFrom,
  type Name,
  type Node,
  parseExpression,
  parseFunctionTypeComment,
  pathAt,
  type StringLiteral,
} from "@pylair/parser";
import type { Declaration } from "../binding/declaration.ts";
import type { Scope } from "../binding/scope.ts";
import { scopeAt } from "../binding/scope-at.ts";
import { allDeclarations, buildsExportList, ownerOf } from "../binding/symbols.ts";
import { lastName } from "../binding/syntax.ts";
import { takesKeyword } from "../calls/arguments.ts";
import { forwardedKeywords } from "../calls/forwarding.ts";
import { signaturesAt } from "../calls/passed-on.ts";
import { attachedAt, proxiedType } from "../classes/attached.ts";
import { findMember } from "../classes/members.ts";
import { sourceOf } from "../classes/stub-source.ts";
import { subclassesNear } from "../classes/subclasses.ts";
import { namedValue, parseStringAnnotation } from "../evaluation/annotations.ts";
import { contextIn } from "../evaluation/context.ts";
import { typeOfDefinitions } from "../evaluation/declarations.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { definitionsInAnnotation, definitionsReaching, typeForReader } from "../evaluation/names.ts";
import { admitted } from "../evaluation/narrowing.ts";
import { runtimeInstance } from "../evaluation/runtime-instance.ts";
import { force, lazy } from "../evaluation/slots.ts";
import { classesOf } from "../evaluation/substitute.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { lineStart } from "../files/text.ts";
import { delegatesOf, gainedMember } from "../frameworks/dispatch.ts";
import { limits } from "../limits.ts";
import {
  type Definition,
  follow,
  importedBy,
  moduleDefinitions,
  resolveModule,
  topLevelDefinitions,
} from "../modules/imports.ts";
import type { Certainty } from "../types/certainty.ts";
import {
  type Answer,
  membersOf,
  type SignatureParameter,
  type Slot,
  type Type,
  UNKNOWN,
} from "../types/type.ts";
import { answerOf } from "./answer.ts";

/** One written name, and what it refers to. */
export interface Reference {
  /** The name. For an entry of `__all__`, the text between the quotes. */
  readonly node: Name | Identifier;
  /** Only `Analysis.impliedReferenceAt` gives `implied`. */
  readonly role: "name" | "attribute" | "keyword" | "module" | "imported" | "export" | "implied";
  /** The declarations that can give it its value here, or the one that it is itself. Imports are not followed. */
  readonly definitions: readonly Definition[];
  /** Whether this is a place that binds the name. */
  readonly isDeclaration: boolean;
  /** For an attribute, the type of what is before the dot. For a keyword, the type of what is called. */
  readonly receiver: Answer | undefined;
  /** How sure it is that `definitions` are what it means, which is as sure as the receiver is. */
  readonly certainty: Certainty;
  /** The type of its value here. */
  readonly type: Slot;
}

/** The name that touches `offset`, also inside a string annotation, a type comment or `__all__`. */
export function referenceAt(ev: Evaluator, file: SourceFile, offset: number): Reference | undefined {
  const path = pathAt(file.tree, offset);
  const scope = scopeAt(file, offset);
  const leaf = path.at(-1);
  if (leaf?.kind === "Name" || leaf?.kind === "Identifier")
    return leaf.id === "" ? undefined : resolve(ev, leaf, path, scope);
  if (leaf?.kind === "String") return inString(ev, leaf, path, scope, offset);
  return inTypeComment(ev, scope, offset);
}

export function reference(
  node: Name | Identifier,
  role: Reference["role"],
  definitions: readonly Definition[],
  rest: Partial<Reference> = {},
): Reference {
  const isDeclaration = definitions.some(
    (definition) => definition.kind !== "module" && definition.node === node,
  );
  return {
    node,
    role,
    definitions,
    isDeclaration,
    receiver: undefined,
    certainty: rest.receiver?.certainty ?? (definitions.length > 0 ? "certain" : "guessed"),
    type: lazy((ev) => (definitions.length > 0 ? typeOfDefinitions(ev, definitions) : UNKNOWN)),
    ...rest,
  };
}

function declaredAt(scope: Scope, node: Name | Identifier): Declaration | undefined {
  const owner = ownerOf(scope, node.id);
  return owner && allDeclarations(owner, node.id).find((declaration) => declaration.node === node);
}

function resolve(
  ev: Evaluator,
  node: Name | Identifier,
  path: readonly Node[],
  scope: Scope,
): Reference | undefined {
  const [grandparent, parent] = [path.at(-3), path.at(-2)];
  const context = contextIn(scope);
  if (parent?.kind === "Attribute" && node === parent.attr) {
    const receiver = answerOf(ev, () => evaluate(ev, parent.value, context));
    const own = scope.bindings.attributes.find((attribute) => attribute.node === node);
    const type = lazy((asker) => (own ? typeOfDefinitions(asker, [own]) : evaluate(asker, parent, context)));
    const definitions = attributeDefinitions(ev, receiver, node.id);
    const rest = { receiver, type, isDeclaration: own !== undefined };
    if (definitions.length > 0 || own)
      return reference(node, "attribute", definitions.length === 0 && own ? [own] : definitions, rest);
    const indirect = indirectDefinitions(ev, parent, receiver, scope);
    return reference(
      node,
      "attribute",
      indirect,
      indirect.length > 0 ? { ...rest, certainty: "likely" } : rest,
    );
  }
  if (parent?.kind === "Keyword" && node === parent.name)
    return grandparent?.kind === "Call" ? keywordReference(ev, node, grandparent, scope) : undefined;
  if (parent?.kind === "MatchClass" && node.kind === "Identifier") {
    const receiver = answerOf(ev, () => admitted(ev, evaluate(ev, parent.cls, context)));
    return reference(node, "attribute", attributeDefinitions(ev, receiver, node.id), { receiver });
  }
  if (node.kind === "Identifier" && parent?.kind === "ImportFrom")
    return moduleReference(ev, node, parent.module, parent.level, scope.file);
  if (
    node.kind === "Identifier" &&
    parent?.kind === "Alias" &&
    node !== parent.asname &&
    (grandparent?.kind === "Import" || grandparent?.kind === "ImportFrom")
  ) {
    return importReference(ev, node, parent, grandparent, scope);
  }
  const isParameter =
    parent?.kind === "Parameter" &&
    node === parent.name &&
    (grandparent?.kind === "FunctionDef" || grandparent?.kind === "Lambda");
  const declared = isParameter
    ? scopeAt(scope.file, grandparent.start)
        .child(grandparent)
        .parameters.find((parameter) => parameter.node === node)
    : declaredAt(scope, node);
  if (declared) return reference(node, "name", [declared]);
  if (node.kind === "Name")
    return reference(node, "name", definitionsReaching(ev, node, scope), {
      type: lazy((asker) => typeForReader(asker, node, scope)),
    });
  // A name in a `global` or `nonlocal` statement.
  const owner = ownerOf(scope, node.id);
  return reference(node, "name", owner ? allDeclarations(owner, node.id) : []);
}

/** The declarations of `receiver.name`, for each type that the receiver may have. */
export function attributeDefinitions(ev: Evaluator, receiver: Type, name: string): Definition[] {
  const found = membersOf(receiver).flatMap((type): readonly Definition[] => {
    if (type.kind === "module") return moduleDefinitions(ev, type, name);
    if (type.kind === "alias") return attributeDefinitions(ev, classesOf(type.target), name);
    if (type.kind === "type-variable") {
      // A bound may name a type variable, even its own.
      const bounds = membersOf(force(ev, type.bound)).filter(({ kind }) => kind !== "type-variable");
      return bounds.flatMap((bound) => attributeDefinitions(ev, bound, name));
    }
    if (type.kind === "unknown" || type.kind === "none") return [];
    if (type.kind !== "instance" && type.kind !== "class" && type.kind !== "super")
      return type.kind === "special-form" ? [] : attributeDefinitions(ev, runtimeInstance(ev, type), name);
    const { cls, isSelf } = type.kind === "super" ? type.receiver : type;
    const after = type.kind === "super" ? type.cls : undefined;
    const member = findMember(ev, cls, name, after);
    if (member) return member.declarations;
    const gained = type.kind === "super" ? undefined : gainedMember(ev, type, name)?.declaration;
    if (gained) return [gained];
    const others = [
      ...(isSelf ? subclassesNear(ev, cls) : []),
      ...sourceOf(ev, cls).filter((one) => one.kind === "class"),
    ];
    const inOthers = others.flatMap((other) => findMember(ev, other, name, after)?.declarations ?? []);
    return inOthers.length > 0 || type.kind !== "class"
      ? inOthers
      : attributeDefinitions(ev, runtimeInstance(ev, type), name);
  });
  return [...new Set(found)];
}

/** Where an attribute comes from that no class of the receiver declares: other code attaches it, or a proxy fetches it. */
function indirectDefinitions(
  ev: Evaluator,
  { value, attr }: Attribute,
  receiver: Type,
  scope: Scope,
): Definition[] {
  const attached = attachedAt(ev, value, receiver, scope).filter(({ name }) => name === attr.id);
  const targets = membersOf(receiver).flatMap((type) =>
    type.kind === "instance" ? [proxiedType(ev, type), delegatesOf(ev, type.cls)] : [],
  );
  return [
    ...attached.map(({ declaration }) => declaration),
    ...targets.flatMap((target) => attributeDefinitions(ev, target, attr.id)),
  ];
}

function keywordReference(ev: Evaluator, node: Name | Identifier, call: Call, scope: Scope): Reference {
  const context = contextIn(scope);
  const receiver = answerOf(ev, () => evaluate(ev, call.func, context));
  const use = { node: call, context, name: node.id };
  const declarations = signaturesAt(ev, call, context).flatMap((signature) => {
    const isIt = (parameter: SignatureParameter): boolean =>
      parameter.name === node.id && takesKeyword(parameter);
    return (
      (signature.parameters.find(isIt) ?? forwardedKeywords(ev, signature, use).find(isIt))?.declaration ?? []
    );
  });
  return reference(node, "keyword", [...new Set(declarations)], { receiver });
}

function moduleReference(
  ev: Evaluator,
  node: Identifier,
  parts: readonly Identifier[],
  level: number,
  file: SourceFile,
): Reference {
  const module = resolveModule(
    ev,
    file,
    level,
    parts.slice(0, parts.indexOf(node) + 1).map(({ id }) => id),
  );
  return reference(node, "module", module ? [module] : []);
}

function importReference(
  ev: Evaluator,
  node: Identifier,
  alias: Alias,
  statement: Import | ImportFrom,
  scope: Scope,
): Reference | undefined {
  if (statement.kind === "Import") return moduleReference(ev, node, alias.path, 0, scope.file);
  const declared = declaredAt(scope, alias.asname ?? node);
  if (declared?.kind !== "import") return undefined;
  if (!alias.asname) return reference(node, "imported", [declared]);
  const targets = importedBy(ev, declared).filter((definition) => definition !== declared);
  return reference(node, "imported", targets.length > 0 ? targets : follow(ev, [declared]));
}

/** Whether the string at the end of `path` stands where a type is expected. */
function isTypePosition(path: readonly Node[]): boolean {
  const [parent, node] = path.slice(-2);
  switch (parent?.kind) {
    case "Parameter":
      return node === parent.annotation;
    case "AnnAssign":
      return node === parent.annotation || lastName(parent.annotation) === "TypeAlias";
    case "FunctionDef":
      return node === parent.returns;
    case "TypeAlias":
    case "TypeParam":
      return true;
    case "Call":
      return (
        (lastName(parent) === "cast" && node === parent.arguments[0]) ||
        (["TypeVar", "NewType"].includes(lastName(parent) ?? "") && node !== parent.arguments[0])
      );
    case "Keyword": {
      const call = path.at(-3);
      return call?.kind === "Call" && lastName(call) === "TypeVar";
    }
    case "Tuple": {
      const around = path.at(-3);
      const isMetadata =
        around?.kind === "Subscript" && lastName(around.value) === "Annotated" && node !== parent.elts[0];
      return !isMetadata && isTypePosition(path.slice(0, -1));
    }
    case "Subscript": {
      const head = lastName(parent.value) ?? "";
      return (
        head !== "Literal" &&
        (TYPE_CONSTRUCTOR.test(head) || path.at(-3)?.kind === "ClassDef" || isTypePosition(path.slice(0, -1)))
      );
    }
    case "List":
    case "BinOp":
      return isTypePosition(path.slice(0, -1));
    default:
      return false;
  }
}

/** Subscripts that are types wherever they stand, as in an alias. */
const TYPE_CONSTRUCTOR =
  /^(Optional|Union|Callable|Type|List|Dict|Set|Tuple|Sequence|Mapping|Iterable|Iterator|Awaitable|list|dict|set|tuple|type)$/;

function inString(
  ev: Evaluator,
  literal: StringLiteral,
  path: readonly Node[],
  scope: Scope,
  offset: number,
): Reference | undefined {
  const { file } = scope;
  if (scope.kind === "module" && buildsExportList(file, path)) {
    const start = literal.start + file.textOf(literal).indexOf(literal.value);
    if (start <= literal.start || literal.value === "") return undefined;
    const node: Identifier = {
      kind: "Identifier",
      id: literal.value,
      start,
      end: start + literal.value.length,
    };
    const found = topLevelDefinitions(ev, file, node.id);
    return reference(
      node,
      "export",
      found.length > 0 ? found : [resolveModule(ev, file, 1, [node.id]) ?? []].flat(),
    );
  }
  const parsed = isTypePosition(path) ? parseStringAnnotation(file, literal) : undefined;
  return parsed && parsed.start > literal.start
    ? inAnnotation(ev, parsed, path.slice(0, -1), scope, offset)
    : undefined;
}

function inTypeComment(ev: Evaluator, scope: Scope, offset: number): Reference | undefined {
  const { text } = scope.file;
  const line = lineStart(text, offset);
  const comment = /^([^#\r\n]*#\s*type:\s*)([^#\r\n]*)/.exec(
    text.slice(line, offset + limits.typeCommentLength),
  );
  if (!comment) return undefined;
  const start = line + (comment[1] ?? "").length;
  const end = line + comment[0].length;
  const signature = parseFunctionTypeComment(text, start, end);
  const parts = signature
    ? [...signature.parameters, signature.returns]
    : [parseExpression(text, start, end).expression];
  const part = parts.find((node) => node.start <= offset && offset <= node.end);
  return part && !comment[2]?.startsWith("ignore") ? inAnnotation(ev, part, [], scope, offset) : undefined;
}

function inAnnotation(
  ev: Evaluator,
  annotation: Expression,
  around: readonly Node[],
  scope: Scope,
  offset: number,
): Reference | undefined {
  const path = [...around, ...pathAt(annotation, offset)];
  const [parent, leaf] = [path.at(-2), path.at(-1)];
  if (leaf?.kind === "String" && leaf !== around.at(-1)) return inString(ev, leaf, path, scope, offset);
  if (leaf?.kind === "Name") return reference(leaf, "name", definitionsInAnnotation(ev, leaf, scope));
  if (leaf?.kind !== "Identifier" || parent?.kind !== "Attribute") return undefined;
  const receiver = answerOf(ev, () => namedValue(ev, parent.value, contextIn(scope)));
  return reference(leaf, "attribute", attributeDefinitions(ev, receiver, leaf.id), { receiver });
}
