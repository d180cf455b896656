import { noted } from "../evaluation/slots.ts";
import type { Evaluator } from "../evaluator.ts";
import { weakest } from "../types/certainty.ts";
import { type Answer, hasUnknown, type Type } from "../types/type.ts";

/** Works out a type, and marks it and its members with how sure that made the engine. */
export function answerOf(ev: Evaluator, compute: () => Type): Answer {
  const { value, certainty: found } = ev.weigh(() => noted(ev, compute()));
  const certainty = weakest(
    found,
    value.kind === "unknown" ? "guessed" : hasUnknown(value) ? "likely" : undefined,
  );
  return value.kind === "union"
    ? { kind: "union", members: value.members.map((member) => ({ ...member, certainty })), certainty }
    : { ...value, certainty };
}
