/**
 * A name that a module does not have, in `from m import name` or as `m.name`.
 *
 * It leaves alone a module that can make names as it runs, a name that other code sets on it, and a name that the
 * standard library has on another platform.
 */
import type { Module, Steps } from "@pylair/inference";
import type { Expression, Identifier } from "@pylair/parser";
import { isStandardModule } from "@pylair/typeshed";
import { type Check, holdersOf, type Mistake } from "./check.ts";
import { isAskedAbout, isGuarded } from "./guards.ts";
import type { Inspection } from "./inspection.ts";
import { mayBeUnparsed, unknownAttribute, unknownImport } from "./reads.ts";
import { advice } from "./similar-names.ts";

export const missingName: Check = {
  code: "missing-name",
  option: "missingNames",
  pylint: ["no-name-in-module", "E0611", "no-member", "E1101"],
  kinds: ["Alias", "Attribute"],
  *find(place, inspection) {
    const { file, quick } = inspection;
    const imported = unknownImport(place, inspection);
    if (imported) {
      const { module, name } = imported;
      // Any condition around an import from a library may well be about its version.
      const isChosen = module.isLibrary && [...holdersOf(place)].some(([holder]) => holder.kind === "If");
      return isChosen || isGuarded(file, place, "ImportError")
        ? []
        : yield* prove(inspection, module, module, name);
    }
    const node = unknownAttribute(place, inspection);
    const module = node && quick.typeOf(file, node.value);
    if (!node || module?.kind !== "module") return [];
    if (isGuarded(file, place, "AttributeError") || isAskedAbout(file, place, node.value, node.attr.id))
      return [];
    return yield* prove(inspection, module, node.value, node.attr);
  },
};

function* prove(
  inspection: Inspection,
  module: Module,
  receiver: Module | Expression,
  { id, start, end }: Identifier,
): Steps<Mistake[]> {
  const { file, quick } = inspection;
  // Whether a file hides the standard module of its name depends on how it is run.
  const standard = !module.isLibrary && isStandardModule(module.name);
  const survey = standard ? undefined : yield* inspection.survey();
  if (!survey || !(yield* survey.lacks(file, receiver, id))) return [];
  const source = module.path === undefined ? undefined : quick.file(module.path);
  if (source && mayBeUnparsed([source], id)) return [];
  const names = quick.members(module).map(({ name }) => name);
  const subject = module.name === "" ? "This package" : `Module "${module.name}"`;
  return [
    {
      start,
      end,
      severity: "error",
      message: `${subject} has no "${id}"`,
      ...advice(id, names),
    },
  ];
}
