import { type Analysis, CUSTOMARY_ALIASES, type SourceFile } from "@pylair/inference";
import { type Description, describe } from "../docs/describe.ts";
import { renderDocs } from "../docs/render.ts";
import type { DocsOptions } from "../docs/runtime-docs.ts";
import { describeArgument, describeCallee, describeKeyword } from "../hover.ts";
import { callSiteAt } from "../syntax/call-site.ts";
import { doctestAt } from "../syntax/doctests.ts";
import type { CompletionItem } from "./item.ts";
import { cursorAt, offerAt } from "./offer.ts";

export interface CompletionDetails {
  /** The signature or type, as plain text. */
  readonly detail: string;
  readonly documentation: string;
  /** As in `Hover`. */
  readonly runtimeName?: string | undefined;
}

/** The signature and docs of one item. `start` is that of its list, which stays valid while the word is typed. */
export function resolveCompletion(
  analysis: Analysis,
  file: SourceFile,
  start: number,
  item: Pick<CompletionItem, "label" | "importFrom">,
  options: DocsOptions = {},
): CompletionDetails | undefined {
  const doctest = doctestAt(file, start);
  if (doctest) return resolveCompletion(analysis, doctest.file, start + doctest.shift, item, options);
  const { label, importFrom } = item;
  const description =
    importFrom === undefined
      ? describeCandidate(analysis, file, start, label, options)
      : describeImport(analysis, file, importFrom, label, options);
  if (!description) return undefined;
  const { code, docs, runtimeName } = description;
  return { detail: code, documentation: renderDocs(docs, options, label), runtimeName };
}

function describeImport(
  analysis: Analysis,
  file: SourceFile,
  from: string,
  name: string,
  options: DocsOptions,
): Description | undefined {
  const module = analysis.module(from || (CUSTOMARY_ALIASES.get(name) ?? name), file);
  if (!module) return undefined;
  const written = from === "" ? [module] : analysis.attributeDefinitions(module, name);
  return describe(analysis, { name, written, receiver: module }, options);
}

function describeCandidate(
  analysis: Analysis,
  file: SourceFile,
  start: number,
  label: string,
  options: DocsOptions,
): Description | undefined {
  const { candidates, receiver } = offerAt(cursorAt(analysis, file, start, {}));
  const candidate = candidates.find((offered) => offered.label === label);
  if (!candidate) return undefined;
  const written = candidate.definitions ?? candidate.find?.() ?? [];
  if (candidate.kind === "argument") {
    const name = label.slice(0, -1);
    const call = callSiteAt(file, start)?.call;
    const callee = call && describeCallee(analysis, file, call, options);
    return describeArgument(name, describe(analysis, { name, written }, options), callee);
  }
  if (written.length === 0 && !receiver)
    return describeKeyword(candidate.kind === "keyword" || candidate.kind === "value" ? label : "");
  const type = receiver && !candidate.isGuess ? analysis.attributeType(receiver, label) : undefined;
  return describe(
    analysis,
    { name: label, written, receiver, type: type?.kind === "unknown" ? undefined : type },
    options,
  );
}
