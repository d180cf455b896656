import {
  type FunctionDeclaration,
  hasDecorator,
  isProperty,
  lineStart,
  onOneLine,
  overloadsBefore,
  ownDeclarations,
  ownMember,
  ownMemberNames,
  qualifiedName,
  type Scope,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import { type Expression, type FunctionDef, walk } from "@pylair/parser";
import type { TextEdit } from "../data.ts";
import { joinParameter, starredName, withMarkers } from "../docs/signature-text.ts";
import { getterOf } from "../navigation.ts";
import { newlineOf } from "../syntax/text.ts";
import { type Candidate, type Cursor, type Insertion, NOTHING, type Offer } from "./item.ts";
import { privacyRank, Rank } from "./ranking.ts";
import { escapeSnippet } from "./snippets.ts";

/** Special methods that a class seldom inherits, with their parameters after `self`. The commonest come first. */
const SPECIAL_METHODS =
  `init repr str eq:other hash len iter next call enter exit:exc_type,exc_value,traceback
  getitem:key setitem:key,value delitem:key contains:item bool getattr:name post_init lt:other le:other gt:other
  ge:other add:other sub:other mul:other truediv:other neg aenter aexit:exc_type,exc_value,traceback aiter anext await
  get:instance,owner set:instance,value set_name:owner,name reversed missing:key del`.split(/\s+/);

/** After `def` in a class: the methods that it could override, each with its header. */
export function overrideOffer(cursor: Cursor, node: FunctionDef): Offer {
  const { analysis, file, offset, start } = cursor;
  const scope = scopeAt(file, node.start);
  const cls = scope.kind === "class" ? scope.declaration : undefined;
  if (cls?.kind !== "class") return NOTHING;
  const needsHeader = !/^[\w ]*[([]/.test(file.text.slice(offset, offset + 200));
  const special = SPECIAL_METHODS.map((entry, index): Candidate => {
    const [word, parameters] = entry.split(":");
    const label = `__${word}__`;
    const header = `${label}(${["self", ...(parameters?.split(",") ?? [])].join(", ")}):`;
    const insertion = () => (needsHeader ? { insertText: header, snippet: `${header}\n\t\${0:pass}` } : {});
    return { label, kind: "method", rank: Rank.private + index, insertion };
  });
  const [inherited, fromObject]: [Candidate[], Candidate[]] = [[], []];
  for (const [distance, ancestor] of analysis.mro(cls).slice(1).entries()) {
    for (const label of ownMemberNames(ancestor)) {
      const [method] = (ownMember(ancestor, label)?.declarations ?? []).map(getterOf);
      if (method?.kind !== "function" || privacyRank(label) === Rank.mangled) continue;
      const isUniversal = qualifiedName(ancestor) === "builtins.object";
      const usual = label === "__init__" ? 0 : privacyRank(label) / 2;
      const rank = isAbstract(method) ? Rank.expected : isUniversal ? Rank.dunder : usual + distance;
      const insertion = () =>
        needsHeader ? { ...overrideText(cursor, scope, method), edits: markersFor(file, node, method) } : {};
      (isUniversal ? fromObject : inherited).push({ label, rank, definitions: [method], insertion });
    }
  }
  const isDefined = ({ label }: Candidate): boolean =>
    ownDeclarations(scope, label).some(({ node }) => node.start !== start);
  return {
    candidates: [...inherited, ...special, ...fromObject].filter((candidate) => !isDefined(candidate)),
  };
}

function isAbstract({ definition, scope }: FunctionDeclaration): boolean {
  if (hasDecorator(definition, "abstractmethod")) return true;
  return /\braise NotImplementedError\b[^\n]*$/.test(scope.file.textOf(definition).slice(-300));
}

/** The decorator and the `async` that the overridden method has, where the new `def` lacks them. */
function markersFor({ text }: SourceFile, node: FunctionDef, method: FunctionDeclaration): TextEdit[] {
  const kind = ["classmethod", "staticmethod"].find((decorator) =>
    hasDecorator(method.definition, decorator),
  );
  const decorator = node.decorators.length > 0 ? undefined : isProperty(method) ? "property" : kind;
  const indent = text.slice(lineStart(text, node.start), node.start);
  const above = decorator && indent.trim() === "" ? `@${decorator}${newlineOf(text)}${indent}` : "";
  const marks = above + (method.definition.isAsync && !node.isAsync ? "async " : "");
  return marks === "" ? [] : [{ start: node.start, end: node.start, text: marks }];
}

function overrideText({ analysis }: Cursor, scope: Scope, method: FunctionDeclaration): Insertion {
  const { name, definition, scope: home } = method;
  // An annotation or a default is copied only if it means something in this file too.
  const portable = (node: Expression | undefined): string | undefined => {
    let isKnown = node !== undefined;
    if (node && home.file !== scope.file) {
      walk(node, (part) => {
        if (part.kind === "Name" && analysis.lookUp(part.id, scope).length === 0) isKnown = false;
      });
    }
    return node && isKnown ? onOneLine(home.file.textOf(node)) : undefined;
  };
  const isOverloaded = overloadsBefore(method).length > 1 && hasDecorator(definition, "overload");
  const { parameters } = analysis.writtenSignature(method);
  const parts = withMarkers(parameters, (parameter) => {
    const written = parameter.declaration?.kind === "parameter" ? parameter.declaration.parameter : undefined;
    const value = written?.default && (portable(written.default) ?? "...");
    return joinParameter(starredName(parameter), portable(written?.annotation), value);
  }).map(({ text }) => text);
  const passed = parameters
    .slice(hasDecorator(definition, "staticmethod") || name === "__new__" ? 0 : 1)
    .map((parameter) =>
      parameter.category === "keyword-only" ? `${parameter.name}=${parameter.name}` : starredName(parameter),
    );
  const returns = isOverloaded ? undefined : portable(definition.returns);
  const anything = ["*args", "**kwargs"];
  const listed = isOverloaded ? [parameters[0]?.name ?? "self", ...anything] : parts;
  const header = `${name}(${listed.join(", ")})${returns ? ` -> ${returns}` : ""}:`;
  const call = `super().${name}${isProperty(method) ? "" : `(${(isOverloaded ? anything : passed).join(", ")})`}`;
  const result = name === "__init__" || returns === "None" ? "" : "return ";
  const body = isAbstract(method) ? "pass" : `${result}${definition.isAsync ? "await " : ""}${call}`;
  return { insertText: header, snippet: `${escapeSnippet(header)}\n\t\${0:${escapeSnippet(body)}}` };
}
