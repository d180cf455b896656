import { lastName, positionalArguments } from "../binding/syntax.ts";
import type { Framework } from "./framework.ts";

/** `with_metaclass(Meta, *bases)` builds its result at run time. Many projects have their own copy of it. */
export const six: Framework = {
  packages: ["six"],
  concerns: ({ text }) => text.includes("with_metaclass"),
  bases: (node) => (lastName(node) === "with_metaclass" ? positionalArguments(node).slice(1) : undefined),
};
