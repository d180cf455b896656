/** Calling what cannot be called: a module, a number, the value of a property. */
import { membersOf } from "@pylair/inference";
import type { Check } from "./check.ts";
import { isGuarded } from "./guards.ts";
import { nearestName } from "./similar-names.ts";
import { subjectOf } from "./wording.ts";

export const notCallable: Check = {
  code: "not-callable",
  option: "notCallable",
  pylint: ["not-callable", "E1102"],
  kinds: ["Call"],
  *find(place, inspection) {
    const { node } = place;
    if (node.kind !== "Call" || inspection.signaturesOf(node).length > 0) return [];
    const { file, quick } = inspection;
    const { func } = node;
    const type = quick.typeOf(file, func);
    // `None` alone is a placeholder for a function, or the result of a call, which has a check of its own.
    if (!membersOf(type).some(({ kind }) => kind === "instance" || kind === "module")) return [];
    if (isGuarded(file, place, "TypeError") || file.text.includes(`callable(${file.textOf(func)})`))
      return [];
    const survey = yield* inspection.survey();
    if (!survey || !(yield* survey.lacksCall(file, func))) return [];
    const { start, end } = func.kind === "Attribute" ? func.attr : func;
    const written = file.text.slice(start, end);
    // As in `datetime(…)` or `decimal(…)`, after `import`.
    const inside =
      type.kind === "module"
        ? nearestOrSame(
            written,
            quick.members(type).map(({ name }) => name),
          )
        : undefined;
    const message = `${subjectOf(type)} cannot be called`;
    return [{ start, end, severity: "error", message, suggestion: inside && `${written}.${inside}` }];
  },
};

const nearestOrSame = (written: string, names: readonly string[]): string | undefined =>
  names.includes(written) ? written : nearestName(written, names);
