/**
 * A member that no possible value has.
 *
 * One value that has it is enough, so `None` among the values is no mistake. Subclasses, the classes that use a
 * mixin, and assignments from outside all count in the code's favour, as do guards.
 */
import { assignedValue, type Definition, membersOf, scopeAt } from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import type { Check } from "./check.ts";
import { isAskedAbout, isGuarded } from "./guards.ts";
import type { Inspection } from "./inspection.ts";
import { mayBeUnparsed, unknownAttribute } from "./reads.ts";
import { advice } from "./similar-names.ts";
import { subjectOf } from "./wording.ts";

export const missingMember: Check = {
  code: "missing-member",
  option: "missingMembers",
  pylint: ["no-member", "E1101"],
  kinds: ["Attribute"],
  *find(place, inspection) {
    const { file, quick } = inspection;
    const node = unknownAttribute(place, inspection);
    if (!node) return [];
    const { id, start, end } = node.attr;
    const type = quick.typeOf(file, node.value);
    const values = membersOf(type);
    if (!values.every(({ kind }) => kind === "instance" || kind === "class" || kind === "none")) return [];
    if (type.kind === "none" && !isSetToNone(inspection, node.value)) return [];
    if (isGuarded(file, place, "AttributeError") || isAskedAbout(file, place, node.value, id)) return [];
    const survey = yield* inspection.survey();
    if (!survey || !(yield* survey.lacks(file, node.value, id))) return [];
    const classes = values.flatMap((value) => ("cls" in value ? quick.mro(value.cls) : []));
    if (mayBeUnparsed([...new Set(classes.map(({ scope }) => scope.file))], id)) return [];
    const message = `${subjectOf(type)} has no attribute "${id}"`;
    const names = quick.members(type).map(({ name }) => name);
    return [{ start, end, severity: "error", message, ...advice(id, names) }];
  },
};

/** Any other `None` is the result of a call, which has a check of its own, or a placeholder for a value. */
function isSetToNone({ quick, file }: Inspection, node: Expression): boolean {
  const definitions = node.kind === "Name" ? quick.lookUp(node.id, scopeAt(file, node.start)) : [];
  const isNone = (definition: Definition): boolean =>
    definition.kind === "variable" &&
    definition.scope.kind === "function" &&
    assignedValue(definition)?.kind === "Constant";
  return definitions.length > 0 && definitions.every(isNone);
}
