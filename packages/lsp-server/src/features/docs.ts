/** What hover, signature help and completion documentation share. */
import type { DocsOptions, Markup } from "@pylair/ide";
import type * as lsp from "vscode-languageserver";
import { listOf } from "../client.ts";
import { within } from "../scheduler.ts";
import { isCurrent, type Target, targetOf } from "./target.ts";

/** After this a request makes do without the helper. Its answer is kept for the next one. */
export const HELPER_WAIT_MS = 8000;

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

/** Asks statically, and once more with the helper's answer if that can do better. Other requests go on meanwhile. */
export function withRuntimeDocs<Result extends { readonly runtimeName?: string }>(
  target: Target,
  markup: Markup,
  ask: (target: Target, options: DocsOptions) => Result | undefined,
  waitMs = HELPER_WAIT_MS,
): Promise<Result | undefined> {
  const askWithDocs = async (current: Target): Promise<Result | undefined> => {
    const { helper } = current.project;
    const first = ask(current, { markup, runtimeDocs: (name) => helper.cachedDocs(name) });
    const wanted = first?.runtimeName;
    const docs = wanted && (await within(waitMs, helper.docs(wanted), current.cancellation.signal));
    const fresh = docs && again(current);
    if (!docs || !fresh) return first;
    return ask(fresh, { markup, runtimeDocs: (name) => (name === wanted ? docs : helper.cachedDocs(name)) });
  };
  return askWithDocs(target).then((result) =>
    result === undefined &&
    waitMs === HELPER_WAIT_MS &&
    target.project.helper.isMakingStubFor(target.source.text)
      ? afterStubs(target, result, askWithDocs)
      : result,
  );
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
