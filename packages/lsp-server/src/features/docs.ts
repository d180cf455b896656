/** What hover, signature help and completion documentation share. */
import type { DocsOptions, Markup } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { listOf } from "../client.ts";
import { within } from "../scheduler.ts";
import { isCurrent, type Target, targetOf } from "./target.ts";

/** After this a request makes do without the helper. Its answer is kept for the next one. */
const HELPER_WAIT_MS = 8000;

/** The same request on a fresh analysis, unless its text has changed meanwhile. */
function again(target: Target): Target | undefined {
  return isCurrent(target) ? targetOf(target.session, target.document.uri, target.cancellation) : undefined;
}

/** Asks once more when the compiled modules that the file uses have their stubs. */
export async function afterStubs<Result>(
  target: Target,
  first: Result,
  ask: (target: Target) => Result | Promise<Result>,
): Promise<Result> {
  await within(HELPER_WAIT_MS, target.project.helper.makeStubs(), target.cancellation.signal);
  const fresh = again(target);
  return fresh ? ask(fresh) : first;
}

type Ask<Result> = (target: Target, options: DocsOptions) => Result | undefined;

interface MayImprove {
  readonly runtimeName?: string;
}

/** Asks statically, and once more with the helper's answer if that can do better. Other requests go on meanwhile. */
export async function withRuntimeDocs<Result extends MayImprove>(
  target: Target,
  markup: Markup,
  ask: Ask<Result>,
  waitMs: number,
): Promise<Result | undefined> {
  const { helper } = target.project;
  const first = ask(target, { markup, runtimeDocs: (name) => helper.cachedDocs(name) });
  const wanted = first?.runtimeName;
  const docs = wanted && (await within(waitMs, helper.docs(wanted), target.cancellation.signal));
  const fresh = docs && again(target);
  if (!docs || !fresh) return first;
  return ask(fresh, { markup, runtimeDocs: (name) => (name === wanted ? docs : helper.cachedDocs(name)) });
}

/** For docs that the user has asked to see, which are worth a wait for run-time docs and for stubs. */
export async function withBestDocs<Result extends MayImprove>(
  target: Target,
  markup: Markup,
  ask: Ask<Result>,
): Promise<Result | undefined> {
  const askOf = (one: Target): Promise<Result | undefined> =>
    withRuntimeDocs(one, markup, ask, HELPER_WAIT_MS);
  const first = await askOf(target);
  const mayLackStub = first === undefined && target.project.helper.isMakingStubFor(target.source.text);
  return mayLackStub ? afterStubs(target, first, askOf) : first;
}

/** A client that lists no formats may be too old to know the form that names one. */
export function documentation(
  value: string | undefined,
  kind: Markup,
  listed: readonly string[] | undefined,
): lsp.MarkupContent | string | undefined {
  if (!value) return undefined;
  return kind === "plaintext" && listOf(listed).length === 0 ? value : { kind, value };
}
