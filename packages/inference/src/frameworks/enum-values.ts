import { assignedValue, ownerClass } from "../binding/declaration.ts";
import { isNamed } from "../binding/syntax.ts";
import { findMember } from "../classes/members.ts";
import type { Framework } from "./framework.ts";

/** `auto()` gives a number, unless the class makes the value from the member's name, as `StrEnum` does. */
export const enumValues: Framework = {
  packages: ["enum"],
  contract(ev, declaration) {
    const cls = isNamed(assignedValue(declaration), /^auto$/) ? ownerClass(declaration) : undefined;
    const maker = cls && findMember(ev, cls, "_generate_next_value_")?.owner;
    return maker && !/^(Enum|Flag)$/.test(maker.name)
      ? "The member's value is made from this name."
      : undefined;
  },
};
