import { membersOf, type Type } from "@pylair/inference";

/** How a message names the classes of a value. Type arguments would only be in the way. */
export function subjectOf(type: Type): string {
  if (type.kind === "class") return `Class "${type.cls.name}"`;
  if (type.kind === "module") return `Module "${type.name}"`;
  const names = membersOf(type).map((value) => {
    if (value.kind === "class") return `type[${value.cls.name}]`;
    if (value.kind === "module") return "module";
    return value.kind === "instance" ? value.cls.name : "None";
  });
  return `"${[...new Set(names)].join(" | ")}"`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** `"a", "b" and "c"`. */
export function listed(names: readonly string[]): string {
  const quoted = names.map((name) => `"${name}"`);
  return quoted.length < 2 ? quoted.join() : `${quoted.slice(0, -1).join(", ")} and ${quoted.at(-1)}`;
}
