/**
 * A use of something marked `@deprecated`. It works for now, so this is a hint. Where only some overloads are marked,
 * the call must suit no other. What is deprecated itself may use anything.
 */
import { type Definition, isAccessor, lastName, overloadsBefore, scopeAt } from "@pylair/inference";
import type { Expression, Identifier, Name, Node } from "@pylair/parser";
import { dottedPath } from "../syntax/nodes.ts";
import { type Check, holdersOf, type Place } from "./check.ts";
import type { Inspection } from "./inspection.ts";

const globalsByName = new WeakMap<Inspection, Map<string, readonly Definition[]>>();

export const deprecated: Check = {
  code: "deprecated",
  option: "deprecated",
  pylint: ["deprecated-method", "W4902", "deprecated-class", "W4904", "deprecated-decorator", "W4905"],
  kinds: ["Name", "Attribute", "Alias"],
  *find(place, inspection) {
    const { file, quick } = inspection;
    const { node } = place;
    const name = node.kind === "Attribute" ? node.attr : node.kind === "Alias" ? node.path[0] : node;
    if (name?.kind !== "Name" && name?.kind !== "Identifier") return [];
    const mark = markAt(place, inspection, definitionsAt(place, name, inspection));
    if (!mark || [...holdersOf(place)].some(([holder]) => markOn(holder))) return [];
    if (
      node.kind === "Name" &&
      !markAt(place, inspection, quick.follow(quick.lookUp(node.id, scopeAt(file, node.start))))
    )
      return [];
    if (node.kind === "Attribute" && !(yield* inspection.survey())?.sureType(file, node.value)) return [];
    const [reason] = mark.kind === "Call" ? mark.arguments : [];
    // Other decorators of this name take a version first.
    const why =
      reason?.kind === "String" && reason.value.includes(" ")
        ? `: ${reason.value.replace(/\s+/g, " ").trim()}`
        : "";
    return [
      {
        start: name.start,
        end: name.end,
        severity: "hint",
        message: `"${name.id}" is deprecated${why}`,
        tags: ["deprecated"],
      },
    ];
  },
};

/** A bare name is first taken for the module's, which is looked up once for all its uses. */
function definitionsAt(
  { node, parent }: Place,
  name: Name | Identifier,
  inspection: Inspection,
): readonly Definition[] {
  const { file, quick } = inspection;
  if (node.kind === "Attribute") return quick.follow(inspection.definitionsOf(node));
  if (node.kind === "Alias") {
    const from = parent?.node;
    const module =
      from?.kind === "ImportFrom" && quick.module(".".repeat(from.level) + dottedPath(from.module), file);
    return module ? quick.follow(quick.attributeDefinitions(module, name.id)) : [];
  }
  const known = globalsByName.get(inspection) ?? new Map<string, readonly Definition[]>();
  const found = known.get(name.id) ?? quick.follow(quick.lookUp(name.id, file.scope));
  globalsByName.set(inspection, known.set(name.id, found));
  return found;
}

function markOn(node: Node | undefined): Expression | undefined {
  return node && "decorators" in node
    ? node.decorators.find((one) => lastName(one) === "deprecated")
    : undefined;
}

/** The decorator that marks a use, if all that it can mean are marked. */
function markAt(
  { node, parent }: Place,
  inspection: Inspection,
  definitions: readonly Definition[],
): Expression | undefined {
  const marks = definitions.map((definition) => {
    if (definition.kind === "class") return markOn(definition.definition);
    if (definition.kind !== "function" || isAccessor(definition)) return undefined;
    const overloads = overloadsBefore(definition);
    const own = overloads.includes(definition) ? undefined : markOn(definition.definition);
    if (own || !overloads.some((overload) => markOn(overload.definition))) return own;
    const call = parent?.node;
    if (call?.kind !== "Call" || call.func !== node) return undefined;
    const suited = inspection
      .signaturesOf(call)
      .filter((one) => inspection.quick.accepts(one, inspection.file, call));
    return allMarked(suited.map((one) => markOn(one.function?.scope.node)));
  });
  return allMarked(marks);
}

const allMarked = (marks: readonly (Expression | undefined)[]): Expression | undefined =>
  marks.includes(undefined) ? undefined : marks[0];
