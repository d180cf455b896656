import { type Range, SEMANTIC_TOKEN_MODIFIERS, SEMANTIC_TOKEN_TYPES, semanticTokens } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { type Client, listOf } from "../client.ts";
import type { Session } from "../session.ts";
import { inDocument, type Target } from "./target.ts";

/** For a client that does not know a type. Tokens with no type left are not sent. */
const NEAREST_TYPES: Readonly<Record<string, string>> = {
  decorator: "function",
  method: "function",
  enum: "class",
  enumMember: "property",
  typeParameter: "type",
};
const RESULTS_REMEMBERED = 8;

/** Ours, less those that the client does not know. */
export function legendFor({ text }: Client): lsp.SemanticTokensLegend {
  const known = (ours: readonly string[], theirs: readonly string[] | undefined): string[] =>
    ours.filter((name) => !text.semanticTokens || listOf(theirs).includes(name));
  const tokenTypes = known(SEMANTIC_TOKEN_TYPES, text.semanticTokens?.tokenTypes);
  return {
    tokenTypes: tokenTypes.length > 0 ? tokenTypes : [...SEMANTIC_TOKEN_TYPES],
    tokenModifiers: known(SEMANTIC_TOKEN_MODIFIERS, text.semanticTokens?.tokenModifiers),
  };
}

async function encode(target: Target, range: Range): Promise<number[]> {
  const { session, project, document, analysis, file } = target;
  if (!project.settings.semanticTokens.enable) return [];
  const tokens = await session.scheduler.run(semanticTokens(analysis, file, range), {
    signal: target.cancellation.signal,
    isRoutine: true,
  });
  const { tokenTypes, tokenModifiers } = legendFor(session.client);
  const data: number[] = [];
  let last: lsp.Position = { line: 0, character: 0 };
  for (const token of tokens) {
    const type = tokenTypes.indexOf(
      tokenTypes.includes(token.type) ? token.type : (NEAREST_TYPES[token.type] ?? ""),
    );
    if (type < 0 || !document.holds(token.start)) continue;
    const { start, end } = document.rangeOf(token);
    const bits = token.modifiers.map((name) => tokenModifiers.indexOf(name)).filter((bit) => bit >= 0);
    data.push(
      start.line - last.line,
      start.character - (start.line === last.line ? last.character : 0),
      end.character - start.character,
      type,
      bits.reduce((all, bit) => all | (1 << bit), 0),
    );
    last = start;
  }
  return data;
}

/** The last answer for each of a few documents, from which the next is told as a difference. */
const lastResults = new WeakMap<Session, Map<string, { resultId: string; data: readonly number[] }>>();
let lastResultId = 0;

async function whole(target: Target): Promise<Required<lsp.SemanticTokens>> {
  const { session, document } = target;
  const result = { data: await encode(target, document), resultId: String(++lastResultId) };
  const others = [...(lastResults.get(session) ?? [])].filter(([uri]) => uri !== document.uri);
  lastResults.set(session, new Map([...others.slice(1 - RESULTS_REMEMBERED), [document.uri, result]]));
  return result;
}

/** One edit, of whole tokens: some clients cannot take a part of one. */
function difference(before: readonly number[], after: readonly number[]): lsp.SemanticTokensEdit[] {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  if (head === before.length && head === after.length) return [];
  head -= head % 5;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  tail -= tail % 5;
  return [
    { start: head, deleteCount: before.length - head - tail, data: after.slice(head, after.length - tail) },
  ];
}

export const allTokens = inDocument<lsp.SemanticTokensParams>(whole);

export const changedTokens = inDocument<lsp.SemanticTokensDeltaParams>(
  async (target, { previousResultId }) => {
    const before = lastResults.get(target.session)?.get(target.document.uri);
    const after = await whole(target);
    if (before === undefined || before.resultId !== previousResultId) return after;
    return { resultId: after.resultId, edits: difference(before.data, after.data) };
  },
);

export const tokensInRange = inDocument<lsp.SemanticTokensRangeParams>(async (target, { range }) => ({
  data: await encode(target, target.document.offsetsOf(range)),
}));
