import { parseDocstring } from "@pylair/docstring";
import {
  type Analysis,
  lastName,
  type Signature,
  type SignatureParameter,
  type SourceFile,
} from "@pylair/inference";
import type { Range } from "./data.ts";
import { callableDocs, type Docs, findDocs, parameterEntry } from "./docs/find-docs.ts";
import { paragraphs, renderDocs } from "./docs/render.ts";
import { type CompletedDocs, type DocsOptions, withRuntimeDocs } from "./docs/runtime-docs.ts";
import { signatureLabel, signatureText } from "./docs/signature-text.ts";
import { type GuessOptions, guessFor, guessNote } from "./guesses.ts";
import { activeParameter, type CallSite, callSiteAt } from "./syntax/call-site.ts";
import { doctestAt } from "./syntax/doctests.ts";
import { isInComment } from "./syntax/text.ts";

/** More keywords than this would fill the screen. */
const MAX_FORWARDED = 24;

/** The range is the parameter's place in the signature's label. */
export interface ParameterHelp extends Range {
  /** Filled for the active parameter only. */
  readonly documentation: string;
}

export interface OverloadHelp {
  readonly label: string;
  /** What the function does, without the lists of parameters and the like. */
  readonly documentation: string;
  readonly parameters: readonly ParameterHelp[];
  /** Undefined where no parameter takes the argument at the cursor. */
  readonly activeParameter: number | undefined;
}

export interface SignatureHelp {
  readonly signatures: readonly OverloadHelp[];
  readonly activeSignature: number;
  /** As in `Hover`. */
  readonly runtimeName?: string | undefined;
}

/** The signatures of the call that holds the cursor, which need not be closed. */
export function signatureHelp(
  analysis: Analysis,
  file: SourceFile,
  offset: number,
  options: DocsOptions & GuessOptions = {},
): SignatureHelp | undefined {
  const doctest = doctestAt(file, offset);
  if (doctest) return signatureHelp(analysis, doctest.file, offset + doctest.shift, options);
  const site = isInComment(file, offset) ? undefined : callSiteAt(file, offset);
  const known = site ? analysis.signaturesAt(file, site.call) : [];
  const isUnknown = site?.call.func.kind === "Attribute" && known.length === 0;
  const guess = isUnknown
    ? guessFor(analysis, file, analysis.referenceAt(file, site.call.func.end), options)
    : undefined;
  const signatures = guess ? analysis.signatures(analysis.force(guess.type)) : known;
  const chosen = site && chooseOverload(analysis, file, site, signatures);
  if (!site || !chosen) return undefined;
  const { docs, runtimeName } = calleeDocs(analysis, file, site, chosen, options);
  const documentation = paragraphs([
    guess ? guessNote(analysis, guess, options.markup) : "",
    renderDocs(docs.slice(0, 1).map(introduction), options, chosen.name),
  ]);
  const helps = new Map<string, OverloadHelp>();
  let activeLabel = "";
  for (const signature of signatures) {
    const shown = withForwardedKeywords(analysis, file, signature, site);
    const name = signature.name.replace(/^(__call__|lambda)$/, "") || (lastName(site.call.func) ?? "");
    const { label, ranges } = signatureLabel(name, signatureText(analysis, shown));
    const active = activeParameter(shown.parameters, site);
    const index = active && shown.parameters.indexOf(active);
    const parameters = ranges.map((range, at) => ({
      ...range,
      documentation: active && at === index ? renderDocs(parameterDocs(analysis, active, docs), options) : "",
    }));
    helps.set(label, { label, documentation, parameters, activeParameter: index });
    if (signature === chosen) activeLabel = label;
  }
  const activeSignature = [...helps.keys()].indexOf(activeLabel);
  return { signatures: [...helps.values()], activeSignature, runtimeName };
}

/** The first overload that takes the arguments so far and has room for the one at the cursor. */
function chooseOverload(
  analysis: Analysis,
  file: SourceFile,
  site: CallSite,
  signatures: readonly Signature[],
): Signature | undefined {
  const isEmpty = site.call.arguments.length === 0;
  const score = (signature: Signature): number => {
    const hasRoom = isEmpty || activeParameter(signature.parameters, site) !== undefined;
    return 2 * Number(hasRoom) + Number(analysis.accepts(signature, file, site.call));
  };
  const scores = signatures.length > 1 ? signatures.map(score) : [0];
  return signatures[scores.indexOf(Math.max(...scores))];
}

/** Spells out the keywords that `**kwargs` stands for. Of very many, only the one at the cursor is shown. */
function withForwardedKeywords(
  analysis: Analysis,
  file: SourceFile,
  signature: Signature,
  { call, current }: CallSite,
): Signature {
  const name = (current?.kind === "Keyword" && current.name?.id) || "";
  const all = analysis.forwardedKeywords(signature, { file, call, name });
  const listed = all.filter((keyword) => !/^_|__/.test(keyword.name));
  const shown = all.filter(
    (keyword) => keyword.name === name || (listed.length <= MAX_FORWARDED && listed.includes(keyword)),
  );
  return { ...signature, parameters: signature.parameters.toSpliced(-1, 0, ...shown) };
}

function calleeDocs(
  analysis: Analysis,
  file: SourceFile,
  { call }: CallSite,
  signature: Signature,
  options: DocsOptions,
): CompletedDocs {
  const hasName = call.func.kind === "Name" || call.func.kind === "Attribute";
  const reference = hasName ? analysis.referenceAt(file, call.func.end) : undefined;
  const [named] = analysis.follow(reference?.definitions ?? []);
  const method = signature.function?.scope.declaration;
  const callee = signature.constructs?.cls ?? method;
  const written = [
    ...(signature.constructs ? findDocs(analysis, signature.constructs.cls) : []),
    ...(method?.kind === "function" ? callableDocs(analysis, method) : []),
  ];
  // A callable object, such as a ufunc, has its docs under its own name.
  const subject = named?.kind === "variable" && named.scope.file.isLibrary ? named : callee;
  const route = subject === named ? { receiver: reference?.receiver, written: reference?.definitions } : {};
  return subject ? withRuntimeDocs(analysis, subject, written, route, options) : { docs: written };
}

function parameterDocs(
  analysis: Analysis,
  { name, declaration }: SignatureParameter,
  docs: readonly Docs[],
): Docs[] {
  const listed = parameterEntry(docs, name);
  return listed.length > 0 || !declaration ? listed : findDocs(analysis, declaration);
}

/** The text before a docstring's first section. */
function introduction({ docstring }: Docs): Docs {
  const end = docstring.descriptionRange?.end ?? docstring.summaryRange?.end ?? 0;
  return { docstring: parseDocstring(docstring.source.slice(0, end)) };
}
