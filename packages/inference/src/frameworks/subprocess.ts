import { asAncestor } from "../classes/hierarchy.ts";
import { standardClass } from "../evaluation/standard-types.ts";
import { nameOf } from "../types/names.ts";
import type { Framework } from "./framework.ts";

/** A process's pipes carry text or bytes as the process was opened, though the stub declares `IO[Any]`. */
export const subprocess: Framework = {
  packages: ["subprocess"],
  descriptor(ev, value, owner) {
    if (owner.kind !== "instance" || nameOf(value) !== "typing.IO") return undefined;
    const process = asAncestor(ev, owner, standardClass(ev, "subprocess.Popen"));
    return process && { ...value, args: process.args };
  },
};
