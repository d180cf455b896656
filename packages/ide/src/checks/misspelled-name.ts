/**
 * On a value whose members are not all known: a name that stands nowhere else in the project or its libraries, and
 * is one slip away from a name that fits. Neither alone shows much, since data and compiled code bring names of their
 * own. So it is a warning.
 */
import { isDunder, type Member, type Steps, type Survey, scopeAt } from "@pylair/inference";
import type { Attribute, Expression } from "@pylair/parser";
import type { Check } from "./check.ts";
import { isExpected } from "./guards.ts";
import type { Inspection } from "./inspection.ts";
import { unknownAttribute, unknownImport } from "./reads.ts";
import { changedWord, isSlipFor } from "./similar-names.ts";

export const misspelledName: Check = {
  code: "misspelled-name",
  option: "misspelledNames",
  pylint: ["no-member", "E1101", "no-name-in-module", "E0611", "c-extension-no-member", "I1101"],
  kinds: ["Alias", "Attribute"],
  *find(place, inspection) {
    const { file, quick } = inspection;
    const imported = unknownImport(place, inspection);
    const node = unknownAttribute(place, inspection);
    const name = imported?.name ?? node?.attr;
    if (!name || isDunder(name.id)) return [];
    const survey = yield* inspection.survey();
    if (!survey || survey.isDefinedInProject(name.id) || quick.isCommonMember(name.id)) return [];
    if (isExpected(file, place, imported ? "ImportError" : "AttributeError")) return [];
    if (yield* survey.isSpelledElsewhere(file, name)) return [];
    const members = imported ? quick.members(imported.module) : [];
    const suggestion = node ? yield* meantBy(inspection, survey, node) : slipAmong(name.id, namesOf(members));
    if (suggestion === undefined) return [];
    const { id, start, end } = name;
    const message = `Nothing in the project or its libraries defines "${id}"`;
    return [
      { start, end, severity: "warning", message, suggestion, mayBeUnfinished: suggestion.startsWith(id) },
    ];
  },
};

const namesOf = (members: readonly Member[]): string[] => members.map(({ name }) => name);

const slipAmong = (written: string, names: readonly string[]): string | undefined =>
  names.includes(written) ? undefined : names.find((name) => isSlipFor(written, name));

function* meantBy(
  inspection: Inspection,
  survey: Survey,
  { value, attr }: Attribute,
): Steps<string | undefined> {
  const { file, searching } = inspection;
  const type = searching.typeOf(file, value);
  yield;
  const members = namesOf(searching.members(type));
  if (members.includes(attr.id)) return undefined;
  const member = slipAmong(attr.id, members);
  if (member !== undefined || type.kind === "module") return member;
  yield;
  if (isFromMissingModule(inspection, value)) return undefined;
  const guesses = namesOf(searching.membersAfter(file, value, { guesses: true }));
  const common = new Set(searching.commonMemberNames());
  let meant: string | undefined;
  for (const name of [...guesses, ...survey.namesLike(attr.id), ...common]) {
    if (meant !== undefined || !isSlipFor(attr.id, name)) continue;
    // A name that is only ever used may come from the same compiled code or data as this one.
    const isOwn = common.has(name) || survey.isMemberInProject(name);
    if (isOwn || (guesses.includes(name) && (yield* survey.isDefinedInLibraries(name)))) meant = name;
  }
  // Beside a name that is only guessed, `get_cache` is no slip for `get_cached`: both are made of real words.
  const word = meant === undefined ? undefined : changedWord(attr.id, meant);
  return word !== undefined && word !== attr.id && (yield* survey.isName(word)) ? undefined : meant;
}

/** Whether a chain such as `np.arange(3).x` starts at an import that leads nowhere. */
function isFromMissingModule({ file, quick }: Inspection, node: Expression): boolean {
  let root = node;
  while (root.kind === "Call" || root.kind === "Attribute" || root.kind === "Subscript")
    root = root.kind === "Call" ? root.func : root.value;
  const definitions = root.kind === "Name" ? quick.lookUp(root.id, scopeAt(file, root.start)) : [];
  return definitions.some((definition) => quick.follow([definition]).length === 0);
}
