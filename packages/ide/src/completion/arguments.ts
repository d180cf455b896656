import { type Signature, takesKeyword, wordAt } from "@pylair/inference";
import { kindOf } from "../declarations.ts";
import { activeParameter, type CallSite, callSiteAt, unfilledParameters } from "../syntax/call-site.ts";
import type { Candidate, Cursor } from "./item.ts";
import { privacyRank, Rank } from "./ranking.ts";
import { isInHeader } from "./surroundings.ts";

export interface ArgumentCandidates {
  /** `name=` for each parameter that is still open. */
  readonly named: readonly Candidate[];
  /** The name of the parameter that an argument here would fill. A variable of that name is a good bet. */
  readonly parameter?: string | undefined;
  /** Whether typing on brings up further keywords. */
  readonly isIncomplete?: boolean;
}

/** The call of which the word at the cursor is a whole argument, or a keyword's whole value. */
export function directCall({
  analysis,
  file,
  start,
}: Cursor): { site: CallSite; signatures: Signature[] } | undefined {
  const site = callSiteAt(file, start);
  const current = site?.current;
  const isDirect =
    !current || current.start >= start || (current.kind === "Keyword" && current.value.start >= start);
  if (!site || !isDirect) return undefined;
  return { site, signatures: analysis.signaturesAt(file, site.call) };
}

export function argumentCandidates(cursor: Cursor): ArgumentCandidates {
  const found = directCall(cursor);
  if (!found) return { named: keywordsOutsideCalls(cursor) };
  const { site, signatures } = found;
  const { current, before } = site;
  if (current?.kind === "Keyword" && current.start < cursor.start)
    return { named: [], parameter: current.name?.id };
  const mustBeNamed = before.some(({ kind }) => kind === "Keyword");
  const hasEquals = current?.kind === "Keyword" && current.name?.start === cursor.start;
  const [first] = signatures;
  const active = first && !mustBeNamed ? activeParameter(first.parameters, site) : undefined;
  // While a required argument is due, a value is likelier than a keyword.
  const isValueDue =
    active !== undefined && active.defaultText === undefined && active.category !== "keyword-only";
  const { analysis, file, start } = cursor;
  const at = { file, call: site.call, name: file.textOf(wordAt(file.text, start)) };
  let isIncomplete = false;
  const named = signatures.flatMap((signature) => {
    const forwarded = analysis.forwardedKeywords(signature, at);
    isIncomplete ||= forwarded.some(({ isPrefix }) => isPrefix);
    const all = [...signature.parameters, ...forwarded];
    return unfilledParameters(all, site)
      .filter(
        (parameter) => takesKeyword(parameter) && parameter.name !== "" && !parameter.name.startsWith("__"),
      )
      .map(({ name, declaration }, index): Candidate => {
        const rank = (isValueDue ? Rank.possibleArgument : Rank.argument) + privacyRank(name) + index / 100;
        const insertion = hasEquals ? () => ({ insertText: name }) : undefined;
        return {
          label: `${name}=`,
          kind: "argument",
          rank,
          definitions: declaration ? [declaration] : [],
          insertion,
        };
      });
  });
  return { named, parameter: active?.name, isIncomplete };
}

/** Class patterns and class headers take `name=` too. */
function keywordsOutsideCalls({ analysis, file, path, lead, start }: Cursor): Candidate[] {
  const around = path.findLast((node) => node.start < start);
  if (!/(^|[(,])\s*$/.test(lead)) return [];
  if (around?.kind === "ClassDef" && isInHeader(file.text, around, start))
    return [{ label: "metaclass=", kind: "argument", rank: Rank.name }];
  const type = around?.kind === "MatchClass" ? analysis.typeOf(file, around.cls) : undefined;
  if (type?.kind !== "class") return [];
  return analysis
    .members({ kind: "instance", cls: type.cls, args: [] })
    .filter(({ name, definitions: [first] }) => !name.startsWith("_") && first && kindOf(first) !== "method")
    .map(({ name, definitions }) => ({
      label: `${name}=`,
      kind: "argument",
      rank: Rank.argument,
      definitions,
    }));
}
