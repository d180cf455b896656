import {
  buildsExportList,
  isNamed,
  type Member,
  ownDeclarations,
  ownNames,
  scopeAt,
} from "@pylair/inference";
import type { StringLiteral } from "@pylair/parser";
import type { Candidate, Cursor, Offer } from "./item.ts";
import { distanceRank, privacyRank, Weight } from "./ranking.ts";
import { isTypePlace, wantedKind } from "./surroundings.ts";

/** The names for a string that holds code: a forward reference, or an entry of `__all__`. */
export function quotedNameOffer(cursor: Cursor, literal: StringLiteral): Offer | undefined {
  const { path, file } = cursor;
  if (buildsExportList(file, path)) return exportOffer(cursor);
  const holdsValues = path.some(
    (node) =>
      node.kind === "Call" ||
      node.kind === "Keyword" ||
      (node.kind === "Subscript" && isNamed(node.value, /^(Literal|Annotated)$/)),
  );
  return isTypePlace(cursor) && !holdsValues ? annotationOffer(cursor, literal) : undefined;
}

function exportOffer({ analysis, file }: Cursor): Offer {
  const listed = new Set(analysis.exportList(file)?.names);
  const candidates = ownNames(file.scope)
    .filter((name) => name !== "__all__" && !listed.has(name))
    .map((label): Candidate => {
      const definitions = ownDeclarations(file.scope, label);
      return { label, definitions, rank: privacyRank(label) + Number(definitions[0]?.kind === "import") };
    });
  return { candidates };
}

function annotationOffer(cursor: Cursor, literal: StringLiteral): Offer {
  const { analysis, file, offset, lead } = cursor;
  const suits = wantedKind(cursor);
  const candidateOf = (member: Member): Candidate => {
    const { name, definitions } = member;
    return {
      label: name,
      definitions,
      rank: privacyRank(name) + distanceRank(member) - Weight.suitsPlace * suits(name),
    };
  };
  if (!lead.endsWith(".")) return { candidates: analysis.namesAt(file, literal.start).map(candidateOf) };
  const [first = "", ...rest] = /[\w.]*(?=\.$)/.exec(lead)?.[0].split(".") ?? [];
  const root = analysis.typeOfDefinitions(analysis.follow(analysis.lookUp(first, scopeAt(file, offset))));
  const receiver = rest.reduce((type, name) => analysis.attributeType(type, name), root);
  return { candidates: analysis.members(receiver).map(candidateOf), receiver };
}
