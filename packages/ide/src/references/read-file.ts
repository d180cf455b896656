import {
  allDeclarations,
  isSure,
  isTarget,
  lastName,
  nodesAt,
  offsetsOfWord,
  ownerOf,
  type Reference,
  scopeAt,
  type Type,
} from "@pylair/inference";
import type { Expression, Node, Range } from "@pylair/parser";
import { isInComment } from "../syntax/text.ts";
import { attributeMeaning } from "./attributes.ts";
import { classKeywordMeaning, keywordMeaning } from "./keywords.ts";
import { importedEntities, nameMeaning } from "./names.ts";
import type { Meaning, Occurrence, Reader } from "./occurrence.ts";
import { stringMeaning, submoduleMeaning } from "./strings.ts";
import { scopeOfName } from "./syntax.ts";

const SNIPPET: Meaning = { form: "snippet", entities: [] };
const COMPARISONS = /^__(eq|ne|lt|le|gt|ge)__$/;
const SOFT_KEYWORDS: ReadonlySet<string> = new Set(["match", "case", "type", "_"]);

/** Each place in the file that spells the name, with its meaning. Only the bodies that hold one are parsed. */
export function occurrencesIn(reader: Reader, range?: Range): Occurrence[] {
  const { file, entities } = reader;
  return offsetsOfWord(file.text, entities.name, range).flatMap((start) => occurrenceAt(reader, start) ?? []);
}

export function occurrenceAt(reader: Reader, start: number): Occurrence | undefined {
  const { file, entities } = reader;
  const meaning = meaningAt(reader, start);
  if (!meaning) return undefined;
  if (meaning.isWrite || meaning.isDefinition)
    for (const { key } of meaning.entities) entities.declared.add(key);
  return { path: file.path, start, end: start + entities.name.length, ...meaning };
}

function meaningAt(reader: Reader, start: number): Meaning | undefined {
  const { analysis, file, entities, skipped } = reader;
  const nodes = nodesAt(file, start);
  const [leaf, parent, holder] = nodes;
  const isName = (leaf?.kind === "Name" || leaf?.kind === "Identifier") && leaf.start === start;
  if (isName && parent?.kind === "Keyword" && parent.name === leaf) {
    if (skipped.has("keyword")) return undefined;
    if (holder?.kind === "ClassDef") return classKeywordMeaning(reader, holder);
    if (holder?.kind === "Call") return keywordMeaning(reader, holder);
  }
  if (isName && parent?.kind === "Attribute" && parent.attr === leaf) {
    if (skipped.has("attribute")) return undefined;
    const isWrite = isTarget(nodes);
    const isDefinition = isWrite && holder?.kind !== "AugAssign" && holder?.kind !== "Delete";
    return { ...attributeMeaning(reader, receiverType(reader, parent.value)), isWrite, isDefinition };
  }
  const reference = analysis.referenceAt(file, start);
  if (reference?.node.start === start && reference.node.id === entities.name)
    return referenceMeaning(reader, reference, nodes);
  if (leaf?.kind === "String" && parent?.kind === "Expr")
    return stringMeaning(reader, leaf, nodes.slice(1), start);
  if (leaf?.kind === "String")
    return stringMeaning(reader, leaf, nodes.slice(1), start) ?? submoduleMeaning(reader, start) ?? SNIPPET;
  if (leaf?.kind === "JoinedStr") return submoduleMeaning(reader, start) ?? SNIPPET;
  const isProse = leaf?.kind === "TemplateStr" || leaf?.kind === "FormattedValue";
  const isComment = isInComment(file, start);
  if (isProse || isComment || leaf?.kind === "Number" || SOFT_KEYWORDS.has(entities.name)) return undefined;
  return { form: "unreadable", entities: [] };
}

/** The `other` of `__eq__` and its relatives is taken to be of the method's own class, unless it is known better. */
function receiverType({ analysis, file }: Reader, receiver: Expression): Type {
  const type = analysis.typeOf(file, receiver);
  const owner = receiver.kind === "Name" ? ownerOf(scopeAt(file, receiver.start), receiver.id) : undefined;
  const cls = owner?.outer.declaration;
  const isOther =
    COMPARISONS.test(owner?.declaration?.name ?? "") && owner?.parameters[1]?.name === lastName(receiver);
  const isVague = !isSure(type.certainty) || (type.kind === "instance" && type.cls.name === "object");
  const own: Type | undefined =
    isOther && isVague && cls?.kind === "class"
      ? { kind: "instance", cls, args: [], certainty: "declared" }
      : undefined;
  return own ?? type;
}

function referenceMeaning(reader: Reader, reference: Reference, nodes: readonly Node[]): Meaning {
  const { analysis, file, entities } = reader;
  const { role, receiver, definitions, node } = reference;
  if (role === "attribute" && receiver) return attributeMeaning(reader, receiver);
  const scope = scopeOfName(file, nodes, node.start);
  const defined = definitions.map((definition) => entities.of(analysis, definition));
  if (role === "export") return { form: "literal", entities: defined };
  const [, alias] = nodes;
  const isBound = alias?.kind === "Alias" && alias.path[0] === node && !alias.asname;
  if (role === "name" || isBound) {
    const meaning = nameMeaning(reader, reference, scope);
    const isDeleted = alias?.kind === "Delete";
    return {
      ...meaning,
      form: role === "module" || role === "imported" ? role : "name",
      isWrite: meaning.isWrite || isDeleted,
    };
  }
  if (role === "module")
    return {
      form: "module",
      entities: defined.length > 0 ? defined : [entities.unresolved(file, entities.name)],
    };
  const otherName = (alias?.kind === "Alias" && alias.asname?.id) || "";
  const declarations = allDeclarations(ownerOf(scope, otherName) ?? scope, otherName);
  const own = declarations.find(
    (declaration) => declaration.kind === "import" && declaration.alias === alias,
  );
  return { form: "imported", entities: own?.kind === "import" ? importedEntities(reader, own) : defined };
}
