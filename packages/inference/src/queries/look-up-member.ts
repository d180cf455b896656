import { attributeOf } from "../classes/attributes.ts";
import { isClosedClass, isClosedModule } from "../classes/closed.ts";
import { lookupOrder } from "../classes/members.ts";
import { mayBeWritten } from "../classes/writes.ts";
import { isNamespace } from "../evaluation/collections.ts";
import { orUnknown } from "../evaluation/union.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Definition } from "../modules/imports.ts";
import { type Certainty, weakest } from "../types/certainty.ts";
import { canonicalName } from "../types/names.ts";
import { type Answer, membersOf, type Receiver, type Type, UNKNOWN } from "../types/type.ts";
import { answerOf } from "./answer.ts";
import { addMembers, MemberList } from "./members.ts";
import { attributeDefinitions } from "./reference-at.ts";

/** What is known about `value.name`. */
export type MemberLookup =
  /** Some value of the type has it. Imports are not followed, and what exists only at run time has no definitions. */
  | { readonly kind: "found"; readonly type: Answer; readonly definitions: readonly Definition[] }
  /** No value of the type has it. Below `certain`, a value of another class may be here, and may have it. */
  | { readonly kind: "absent"; readonly certainty: Certainty }
  /** It is not declared, but a value may have it all the same. */
  | { readonly kind: "unknown" };

export function lookUpMember(ev: Evaluator, receiver: Type, name: string): MemberLookup {
  const definitions = ev.weigh(() => attributeDefinitions(ev, receiver, name)).value;
  const list = new MemberList();
  if (definitions.length === 0) ev.weigh(() => addMembers(ev, receiver, list));
  if (definitions.length > 0 || list.byName.has(name)) {
    const type = answerOf(ev, () => orUnknown(attributeOf(ev, receiver, name) ?? UNKNOWN));
    return { kind: "found", type, definitions };
  }
  const values = membersOf(receiver);
  if (values.length === 0 || !values.every((value) => cannotHave(ev, value, name)))
    return { kind: "unknown" };
  // Without a search, code elsewhere may set it.
  return {
    kind: "absent",
    certainty: weakest(receiver.certainty ?? "certain", ev.isThorough ? undefined : "likely"),
  };
}

function cannotHave(ev: Evaluator, value: Type, name: string): boolean {
  const isNeverSet = (receiver?: Receiver): boolean => !ev.isThorough || !mayBeWritten(ev, receiver, name);
  switch (value.kind) {
    case "none":
      return !name.startsWith("__");
    case "module":
      return isClosedModule(ev, value) && isNeverSet();
    case "instance":
    case "class": {
      // A value that is only known to be an `object` or a `type` can be anything, and stubs leave out what is private.
      const isHidden =
        ["object", "type"].includes(canonicalName(value.cls)) ||
        (value.kind === "instance" && isNamespace(ev, value)) ||
        (name.startsWith("_") &&
          lookupOrder(ev, value.cls).some((cls) => cls.scope.file.isStub && canonicalName(cls) !== "object"));
      return !isHidden && !name.startsWith("__") && isClosedClass(ev, value.cls) && isNeverSet(value);
    }
    default:
      return false;
  }
}
