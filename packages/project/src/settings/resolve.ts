import { dirname, relative } from "node:path";
import type { Disk } from "../disk.ts";
import { expandPath, isInside } from "../paths.ts";
import type { TrustGate } from "../trust/gate.ts";
import { type TrustRequest, trustRequest } from "../trust/request.ts";
import type { Variables } from "../xdg.ts";
import type { Assignment } from "./layers.ts";

export const PYTHON_KEY = "environment.python";

export interface Resolved {
  /** The winning assignment of each key that has one. */
  readonly values: ReadonlyMap<string, Assignment>;
  /** The project's settings that run code, by key, whether allowed or not. */
  readonly requests: ReadonlyMap<string, TrustRequest>;
  /** The programs that the project's settings name by path, whether allowed or not. */
  readonly programs: readonly string[];
}

/** Applies the layers in order. A project's value that runs code is passed over until it is trusted. */
export function resolveSettings(
  assignments: readonly Assignment[],
  root: string,
  gate: TrustGate,
  disk: Disk,
  env: Variables,
): Resolved {
  const values = new Map<string, Assignment>();
  const requests = new Map<string, TrustRequest>();
  const programs: string[] = [];
  // From the winning end, so that nobody is asked about a value that another overrides.
  for (const assignment of assignments.toReversed()) {
    const { key, setting, origin } = assignment;
    if (values.has(key) || (origin.layer === "project" && requests.has(key))) continue;
    const words = setting.runsCode ? [assignment.value].flat().filter(Boolean).map(String) : [];
    const program = key.endsWith(".command") && words[0]?.includes("/") && expandPath(words[0], root, env);

    if (origin.layer === "project" && words.length > 0) {
      // A script or an rc file among the arguments is part of what would run.
      const files = words
        .map((word) => expandPath(word.replace(/^--?[\w-]+=/, ""), root, env))
        .filter(
          (path) => isInside(path, dirname(origin.file ?? root)) && disk.isFile(path) && disk.watch(path),
        );
      const subject = `the setting ${key} in ${relative(root, origin.file ?? "")}`;
      const request = trustRequest(subject, JSON.stringify(assignment.value), files);
      requests.set(key, request);
      if (program) programs.push(program);
      // Reading an environment's files runs nothing, so that setting holds and only its interpreter waits.
      if (!gate.allows(request) && key !== PYTHON_KEY) continue;
    }
    values.set(key, program ? { ...assignment, value: [program, ...words.slice(1)] } : assignment);
  }
  return { values, requests, programs };
}
