/**
 * Completion has three steps. `offer.ts` tells what kind of place the cursor is in, and one file for each kind
 * gives its candidates with a rank. This file keeps those that fit the typed letters and orders them. Docs and
 * signatures cost too much for a list, so `resolve.ts` finds one candidate again when the editor asks.
 *
 * The hard case is that the code is broken while it is typed. The tree says where the cursor is, and where it
 * cannot, the text of the line does.
 */

import { type Analysis, type Definition, ownerClass, type SourceFile } from "@pylair/inference";
import { kindByName, kindOf } from "../declarations.ts";
import { Fit, matcher } from "../fuzzy.ts";
import { addImportEdit } from "../imports/add-import.ts";
import type { SymbolIndex } from "../symbols/symbol-index.ts";
import { doctestAt } from "../syntax/doctests.ts";
import type { Candidate, CompletionItem, CompletionList, CompletionOptions, Cursor, Offer } from "./item.ts";
import { cursorAt, offerAt } from "./offer.ts";
import { callSnippet } from "./snippets.ts";

/** A list shows an imported name without reading its module. Only so many of a narrowed list's best are looked up. */
const MAX_IMPORTS_FOLLOWED = 5;
const MIN_LENGTH_TO_FOLLOW = 2;
const MIN_LENGTH_FOR_AUTO_IMPORT = 2;
const MAX_AUTO_IMPORTS = 25;

/** Each is wider than all that ranks can span: guesses come last, then how the letters fit decides, then a whole word. */
const Standing = { guess: 1e6, fit: 2000, exact: -1000 } as const;

interface Match {
  readonly candidate: Candidate;
  readonly fit: number;
  readonly score: number;
}

/** What can be written at the cursor, narrowed to what fits the word that is begun there. */
export function complete(
  analysis: Analysis,
  file: SourceFile,
  offset: number,
  options: CompletionOptions = {},
): CompletionList {
  const doctest = doctestAt(file, offset);
  if (doctest) {
    const { shift } = doctest;
    const list = complete(analysis, doctest.file, offset + shift, { ...options, imports: undefined });
    return {
      ...list,
      start: list.start - shift,
      end: list.end - shift,
      items: list.items.filter(({ edits }) => !edits),
    };
  }
  const cursor = cursorAt(analysis, file, offset, options);
  const offer = offerAt(cursor);
  const start = offer.start ?? cursor.start;
  const written = file.text.slice(start, cursor.offset);
  // Python compares names in their normal form, but not keys.
  const typed = offer.start === undefined ? written.normalize("NFKC") : written;
  const matches = matching(offer.candidates, typed, options);
  const items = matches.map(({ candidate }, index) =>
    itemOf(cursor, offer, candidate, typed.length >= MIN_LENGTH_TO_FOLLOW && index < MAX_IMPORTS_FOLLOWED),
  );
  const list = { start, end: cursor.offset, items };
  const { isIncomplete = false } = offer;
  if (!offer.takesImports || !options.imports) return { ...list, isIncomplete };
  if (typed.length < MIN_LENGTH_FOR_AUTO_IMPORT) return { ...list, isIncomplete: true };
  const starting = matches.filter(({ fit }) => fit <= Fit.prefixInOtherCase).length;
  const isUrgent = !matches.some(({ fit }) => fit === Fit.prefix);
  const imported = autoImports(cursor, options.imports, offer, isUrgent);
  return {
    ...list,
    items: items.toSpliced(starting, 0, ...imported.items),
    isIncomplete: isIncomplete || !imported.isComplete,
  };
}

const isIgnored = (name: string, { ignore = [] }: CompletionOptions): boolean =>
  ignore.some((pattern) => name.search(pattern) >= 0);

const startsAlike = (name: string, typed: string): boolean =>
  name.replace(/^_+/, "").charAt(0).toLowerCase() === typed.charAt(0).toLowerCase();

/** Best first, and each label once. */
function matching(candidates: readonly Candidate[], typed: string, options: CompletionOptions): Match[] {
  const fitOf = matcher(typed, options.caseSensitive);
  const seen = new Set<string>();
  const matches: Match[] = [];
  for (const candidate of candidates) {
    const { label, rank, isGuess } = candidate;
    const fit = seen.has(label) || isIgnored(label, options) ? undefined : fitOf(label);
    if (fit === undefined || (fit === Fit.scattered && !startsAlike(label, typed))) continue;
    seen.add(label);
    const standing = isGuess ? Standing.guess : label === typed ? Standing.exact : 0;
    matches.push({ candidate, fit, score: standing + fit * Standing.fit + rank });
  }
  return matches.sort((a, b) => a.score - b.score || (a.candidate.label < b.candidate.label ? -1 : 1));
}

function itemOf(cursor: Cursor, offer: Offer, candidate: Candidate, mayFollow: boolean): CompletionItem {
  const { label, definitions = [], isGuess, insertion } = candidate;
  const followed = mayFollow ? cursor.analysis.follow(definitions) : definitions;
  const definition: Definition | undefined = followed[0] ?? definitions[0];
  const kind = candidate.kind ?? (definition ? kindOf(definition) : kindByName(label));
  const { insertText, snippet, edits } = insertion?.() ?? {};
  const item: { -readonly [K in keyof CompletionItem]: CompletionItem[K] } = { label, kind };
  if (insertText !== undefined) item.insertText = insertText;
  if (edits?.length) item.edits = edits;
  if (isGuess) item.note = "guess";
  if (cursor.options.snippets) {
    const isCall = offer.isCallPlace && definition !== undefined && candidate.kind === undefined;
    const text = isCall ? callSnippet(label, definition, isOnClass(cursor, offer, definition)) : snippet;
    if (text !== undefined) item.snippet = text;
  }
  return item;
}

/** Whether a method is reached through its class, and not through an instance or as a method of the metaclass. */
function isOnClass({ analysis }: Cursor, { receiver }: Offer, definition: Definition): boolean {
  if (receiver?.kind !== "class" || definition.kind !== "function") return false;
  return analysis.mro(receiver.cls).some((cls) => cls === ownerClass(definition));
}

function autoImports(
  { analysis, file, start, offset, options }: Cursor,
  index: SymbolIndex,
  offer: Offer,
  isUrgent: boolean,
): { items: CompletionItem[]; isComplete: boolean } {
  const inScope = new Set(offer.candidates.map(({ label }) => label));
  const query = {
    name: file.text.slice(start, offset),
    isPrefix: true,
    isCaseSensitive: options.caseSensitive,
    skip: (name: string) => inScope.has(name) || isIgnored(name, options),
    limit: MAX_AUTO_IMPORTS,
  };
  const { candidates, isComplete } = index.findImports(analysis, file, query, isUrgent);
  const items = candidates.map((candidate, place): CompletionItem => {
    const { name: label, module, statement } = candidate;
    // The index has only the spelling of a name that its module imports in turn.
    const home = module !== "" && place < MAX_IMPORTS_FOLLOWED ? analysis.module(module, file) : undefined;
    const [definition] = home ? analysis.follow(analysis.attributeDefinitions(home, label)) : [];
    const kind = definition ? kindOf(definition) : candidate.kind;
    const edits = [addImportEdit(file, candidate, start)];
    return { label, kind, note: module === "" ? statement : `from ${module}`, importFrom: module, edits };
  });
  return { items, isComplete };
}
