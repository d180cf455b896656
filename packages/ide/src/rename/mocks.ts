/** Tests that replace our function with a mock or a spy, and spell its name where no type says what is meant. */
import { isNamed, lineStart, offsetsOfWord, type SourceFile } from "@pylair/inference";
import type { Node } from "@pylair/parser";
import type { Occurrence } from "../references/occurrence.ts";
import { type PlaceInFile, visitSites } from "../references/sites.ts";
import type { Work } from "../references/sweep.ts";
import type { Uses } from "./callers.ts";
import { callTaking, follow } from "./flow.ts";
import type { Inquiry } from "./verdicts.ts";

const PATCHES_NAMESPACE = /^[\w.]*\bpatch\.dict\(\s*([\w.]+\.__dict__|vars\(|globals\()/;
/** Matches what stands before the last name of a dotted path whose start is computed. */
const BUILT_PATH = /(\}|\+\s*["']|%s)[\w.]*\.$/;

const textAround = (file: SourceFile, nodes: readonly Node[]): string =>
  file.textOf(nodes.findLast(({ kind }) => kind === "FunctionDef") ?? file.tree);

/** For a function, a class or a member. */
export function* judgeMockedNames(inquiry: Inquiry): Work<void> {
  const { sweep, search, verdicts } = inquiry;
  const open = search.occurrences.filter((place) => place.entities.length === 0 && !verdicts.isEdited(place));
  yield* visitSites(sweep, open, (site) => {
    if (isInPatchTarget(inquiry, site) || isOfRecordOrFake(inquiry, site))
      verdicts.doubt(site.place, "A test may replace it, or ask a mock about it, by this name.");
  });
}

/** The end of `patch(f"{MODULE}.send")`, or a string that gets there, as in `patch(PREFIX + name)`. */
function isInPatchTarget(
  { search }: Inquiry,
  { analysis, file, nodes, place }: PlaceInFile<Occurrence>,
): boolean {
  const isEnd =
    place.form === "snippet" &&
    BUILT_PATH.test(file.text.slice(lineStart(file.text, place.start), place.start)) &&
    /["']/.test(file.text.charAt(place.end));
  if ((place.form !== "text" && !isEnd) || offsetsOfWord(file.text, "patch").length === 0) return false;
  return follow(analysis, [{ file, nodes, wrapping: "w" }], search.name).carriers.some((carrier) => {
    const call = callTaking(carrier);
    return isNamed(call, /^patch$/) && call?.arguments[0] === carrier.nodes[0];
  });
}

/** A name among a mock's recorded calls, a key that is patched into a namespace, or an attribute of a fake module. */
function isOfRecordOrFake(
  { search: { family } }: Inquiry,
  { file, nodes, place }: PlaceInFile<Occurrence>,
): boolean {
  const call = nodes.find((node) => node.kind === "Call");
  if (call && PATCHES_NAMESPACE.test(file.textOf(call)))
    return place.form === "text" || place.form === "keyword";
  if (place.form === "text")
    return family.all("member").length > 0 && /\b(mock|method)_calls\b/.test(textAround(file, nodes));
  return (
    place.form === "attribute" &&
    file.text.includes("sys.modules") &&
    family.all("global").some(({ holder }) => new RegExp(`["']${holder}["']`).test(file.text))
  );
}

/** For a parameter: the key of a dict that a spy has filled from its `**kwargs`. */
export function isRecordedBySpy({ file, nodes, place }: PlaceInFile<Occurrence>, { patches }: Uses): boolean {
  const test = nodes.findLast(({ kind }) => kind === "FunctionDef") ?? file.tree;
  const isPatchedHere = patches.some(
    ({ path, start }) => path === file.path && test.start <= start && start < test.end,
  );
  return place.form === "text" && isPatchedHere && /\b(lambda|def)\b[^:]*\*\*\w/.test(file.textOf(test));
}
