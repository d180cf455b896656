import { type Member, scopeAtCursor, wordAt } from "@pylair/inference";
import { skipSpaceBack } from "../syntax/text.ts";
import { argumentCandidates } from "./arguments.ts";
import { type Candidate, type Cursor, NOTHING, type Offer } from "./item.ts";
import { BARE_NAME, commonName, distanceRank, nearbyUse, privacyRank, Rank, Weight } from "./ranking.ts";
import { isCallPlace, isMidStatement, isTypePlace, wantedKind } from "./surroundings.ts";
import { valueCandidates } from "./values.ts";

const words = (text: string): string[] => text.split(" ");
const CONSTANTS = words("None True False");
const OPERAND_KEYWORDS = words("not lambda await yield");
const STATEMENT_KEYWORDS = words(
  "if elif else for while def class import from with try except finally raise assert pass del global async match case",
);
const FUNCTION_KEYWORDS = words("return nonlocal");
const LOOP_KEYWORDS = words("break continue");
const INFIX_KEYWORDS = words("in if else for and or not is as from");
const OPENS_OPERAND = new Set([
  ...OPERAND_KEYWORDS,
  ...STATEMENT_KEYWORDS,
  ...INFIX_KEYWORDS,
  ...FUNCTION_KEYWORDS,
]);
/** Builtins, and the members of a metaclass, lie this far away or further. */
const BUILTIN_DISTANCE = 50;

const keywords = (names: readonly string[], rank: (name: string, index: number) => number): Candidate[] =>
  names.map((label, index) => ({ label, kind: "keyword", rank: rank(label, index) }));

/** What can stand where there is no dot: names, keywords, `name=` arguments and expected values. */
export function nameOffer(cursor: Cursor): Offer {
  const { analysis, file, start, lead } = cursor;
  if (/\b((as|def|class)\s+|for\s+(\w+\s*,\s*)*)$/.test(lead)) return NOTHING;
  if (/\basync\s+$/.test(lead)) return { candidates: keywords(["def", "with", "for"], (_, index) => index) };
  if (followsOperand(cursor)) return { candidates: keywords(infixKeywords(lead), (_, index) => index) };
  const used = nearbyUse(cursor, BARE_NAME);
  const suits = wantedKind(cursor);
  const { named, parameter, isIncomplete } = argumentCandidates(cursor);
  const rankOf = (member: Member): number => {
    const { name, distance } = member;
    if (name === parameter && distance < BUILTIN_DISTANCE) return Rank.expected;
    const isBuiltin = distance >= BUILTIN_DISTANCE;
    const place = isBuiltin
      ? Weight.builtin - Weight.common * commonName(name) + (commonName(name) > 0 ? 0 : privacyRank(name))
      : Weight.scope * distanceRank(member);
    return (
      place -
      (isBuiltin ? Weight.builtinUsedNearby : Weight.usedNearby) * used(name) -
      Weight.suitsPlace * suits(name)
    );
  };
  const names = analysis
    .namesAt(file, start)
    .filter((member) => !isBeingWritten(cursor, member))
    .map(
      (member): Candidate => ({ label: member.name, definitions: member.definitions, rank: rankOf(member) }),
    );
  const isStatement = startsStatement(cursor);
  const { fitting, inExpression, unlikely } = Weight.keyword;
  const keywordRank = (word: string): number =>
    (isStatement === CONSTANTS.includes(word) ? unlikely : isStatement ? fitting : inExpression) -
    Weight.common * commonName(word);
  return {
    candidates: [
      ...valueCandidates(cursor),
      ...named,
      ...names,
      ...(isStatement ? inheritedAttributes(cursor) : []),
      ...keywords(keywordsAt(cursor), keywordRank),
    ],
    isCallPlace: isCallPlace(cursor),
    takesImports: true,
    isIncomplete,
  };
}

/** In a class's body, the attributes of its bases that it could set, as in `ordering = …`. */
function inheritedAttributes({ analysis, file, start }: Cursor): Candidate[] {
  const scope = scopeAtCursor(file, start);
  const cls = scope.kind === "class" ? scope.declaration : undefined;
  if (cls?.kind !== "class") return [];
  return analysis
    .members({ kind: "class", cls, args: [] })
    .filter(({ distance, definitions }) => distance < BUILTIN_DISTANCE && definitions[0]?.kind === "variable")
    .map(({ name, definitions, distance }) => ({
      label: name,
      definitions,
      rank: privacyRank(name) + distance,
    }));
}

/** The half-typed word may itself look like a declaration, as in `for ite`. */
function isBeingWritten({ file, start }: Cursor, { definitions }: Member): boolean {
  const [only] = definitions;
  return (
    definitions.length === 1 &&
    only?.kind === "variable" &&
    only.scope.file === file &&
    only.node.start === start
  );
}

function startsStatement(cursor: Cursor): boolean {
  const { lead, path, start } = cursor;
  if (lead.trim() === "") return !isMidStatement(cursor);
  return /[:;]\s*$/.test(lead) && path.some((node) => node.kind === "Expr" && node.start === start);
}

/** Whether a whole operand stands before the cursor, so that only an operator can follow. */
function followsOperand(cursor: Cursor): boolean {
  const { file, start, lead } = cursor;
  if (lead.trim() === "") return false;
  const end = skipSpaceBack(file.text, start);
  const previous = file.text.slice(wordAt(file.text, end).start, end);
  return previous === "" ? /[)\]}"']/.test(file.text.charAt(end - 1)) : !OPENS_OPERAND.has(previous);
}

function infixKeywords(lead: string): string[] {
  // Right after a closing quote or bracket, the user has only just typed it.
  if (!/\s$/.test(lead)) return [];
  if (/\bfor\s+[\w\s,()]+$/.test(lead) && !/\bin\s[^[({]*$/.test(lead)) return ["in"];
  const likeliest = /^\s*(with|except|async\s+with)\b/.test(lead)
    ? ["as"]
    : /^\s*raise\b/.test(lead)
      ? ["from"]
      : [];
  return [...new Set([...likeliest, ...INFIX_KEYWORDS])];
}

function keywordsAt(cursor: Cursor): string[] {
  if (isTypePlace(cursor)) return ["None"];
  const { lead } = cursor;
  const anywhere = [...CONSTANTS, ...OPERAND_KEYWORDS];
  if (/\bnot\s+$/.test(lead)) return [...anywhere, "in"];
  if (/\byield\s+$/.test(lead)) return [...anywhere, "from"];
  // A new line inside brackets may go on with an operator.
  if (!startsStatement(cursor))
    return lead.trim() === "" ? [...new Set([...anywhere, ...INFIX_KEYWORDS])] : anywhere;
  const isIndented = lead !== "";
  return [
    ...anywhere,
    ...STATEMENT_KEYWORDS,
    ...(isIndented ? [...FUNCTION_KEYWORDS, ...LOOP_KEYWORDS] : []),
  ];
}
