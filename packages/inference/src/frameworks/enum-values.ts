import { assignedValue, ownerClass } from "../binding/declaration.ts";
import { isNamed, keywordValue, positionalArguments } from "../binding/syntax.ts";
import { findMember } from "../classes/members.ts";
import { contextIn } from "../evaluation/context.ts";
import { evaluate } from "../evaluation/expressions.ts";
import { positionsOf } from "../evaluation/iteration.ts";
import { force } from "../evaluation/slots.ts";
import { atMost } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import { nodesAt } from "../files/text-search.ts";
import { instanceOf, type Receiver, stringValue, type Type } from "../types/type.ts";
import type { Framework, GainedMember } from "./framework.ts";

/** `auto()` gives a number, unless the class makes the value from the member's name, as `StrEnum` does. */
export const enumValues: Framework = {
  packages: ["enum"],
  members,
  contract(ev, declaration) {
    const cls = isNamed(assignedValue(declaration), /^auto$/) ? ownerClass(declaration) : undefined;
    const maker = cls && findMember(ev, cls, "_generate_next_value_")?.owner;
    return maker && !/^(Enum|Flag)$/.test(maker.name)
      ? "The member's value is made from this name."
      : undefined;
  },
};

/** The members of `Enum("Name", names)` where the names come from afar, so that the syntax does not show them. */
function members(ev: Evaluator, { cls, kind }: Receiver): GainedMember[] {
  const { synthetic, scope, node } = cls;
  const site =
    kind === "class" && synthetic?.fields.length === 0 ? nodesAt(scope.file, node.start)[1] : undefined;
  const given =
    site?.kind === "Call"
      ? (positionalArguments(site)[1] ?? keywordValue(site.arguments, "names"))
      : undefined;
  const type = atMost(instanceOf(cls), "likely");
  return given ? namesIn(ev, evaluate(ev, given, contextIn(scope))).map((name) => ({ name, type })) : [];
}

/** The words of a string, the keys of a dict, or the strings of a list, each alone or first in a pair. */
function namesIn(ev: Evaluator, listing: Type): string[] {
  if (listing.kind !== "instance") return [];
  const nameOf = (item: Type): string[] => {
    const name = stringValue(item.kind === "instance" && item.items ? force(ev, item.items[0]) : item);
    return name === undefined ? [] : name.split(/[\s,]+/).filter(Boolean);
  };
  return [
    ...(listing.entries?.keys() ??
      (positionsOf(ev, listing) ?? [listing]).flatMap((item) => nameOf(force(ev, item)))),
  ];
}
