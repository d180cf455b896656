/** What can be proved about the `x` of `x.name` where inference is not sure of its type. */
import {
  allDeclarations,
  assignedValue,
  type Declaration,
  isDunder,
  isNamed,
  isSure,
  isTarget,
  lastName,
  ownerClass,
  ownerOf,
  type ParameterDeclaration,
  referenceIn,
  type SourceFile,
  scopeAt,
  type Type,
} from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import { attributeMeaning } from "../references/attributes.ts";
import type { Meaning } from "../references/occurrence.ts";
import { visitSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import { callReaching, usesOf } from "./callers.ts";
import { parametersFor, referencesTo } from "./flow.ts";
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
  const declarations = path.length > MAX_DEPTH ? undefined : allWrites(inquiry, file, node);
  if (!declarations) return undefined;
  const types: Type[] = [];
  for (const declaration of declarations) {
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
        : value && [{ file: declaration.scope.file, value }];
    if (!sources) return undefined;
    for (const source of sources) {
      const found = yield* allValues(inquiry, source.file, source.value, [...path, declaration]);
      if (!found) return undefined;
      types.push(...found);
    }
  }
  return types;
}

/** All that gives a local variable, or an attribute of a known object, its value. Undefined if there may be more. */
function allWrites(
  { sweep: { analysis } }: Inquiry,
  file: SourceFile,
  node: Expression,
): readonly Declaration[] | undefined {
  if (node.kind === "Name") {
    const owner = ownerOf(scopeAt(file, node.start), node.id);
    return owner?.kind === "function" ? allDeclarations(owner, node.id) : undefined;
  }
  const reference = node.kind === "Attribute" ? analysis.referenceAt(file, node.attr.start) : undefined;
  const own = (reference?.definitions ?? []).filter((definition) => definition.kind === "variable");
  if (
    !reference ||
    !isSure(reference.certainty) ||
    own.length === 0 ||
    own.length < reference.definitions.length
  )
    return undefined;
  if (own.some(({ scope }) => scope.file.isLibrary)) return undefined;
  const isOwn = (path: string, end: number): boolean =>
    own.some(({ scope, node: name }) => scope.file.path === path && name.end === end);
  const classes = own.flatMap((declaration) => ownerClass(declaration) ?? []);
  const isWrittenElsewhere = [...referencesTo(analysis, reference.node.id)].some(({ file: home, nodes }) => {
    const [target] = nodes;
    if (target?.kind !== "Attribute" || !isTarget(nodes) || isOwn(home.path, target.end)) return false;
    const writer = isNamed(target.value, /^self$/)
      ? scopeAt(home, target.start).enclosingClass?.declaration
      : undefined;
    return (
      !writer ||
      classes.some((cls) => analysis.mro(writer).includes(cls) || analysis.mro(cls).includes(writer))
    );
  });
  return isWrittenElsewhere ||
    classes.some((cls) => /setattr|__dict__/.test(cls.scope.file.textOf(cls.definition ?? cls.node)))
    ? undefined
    : own;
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
