import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { walk } from "@pylair/parser";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lastName, membersOf } from "../src/index.ts";
import { projectOf } from "./project.ts";
import { HELPER, program } from "./support/programs.ts";

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 120);

/** The name of a value's class, as Python gives it. */
function runtimeName(type): string {
  if (type.kind === "instance") return type.cls.name;
  return type.kind === "class" ? `type[${type.cls.name}]` : type.kind === "none" ? "NoneType" : type.kind;
}

test("a type that is called certain holds the class that the value has when the program runs", () => {
  const programs = fc.sample(program, { seed, numRuns });
  const input = JSON.stringify({ helper: HELPER, programs });
  const runner = join(import.meta.dirname, "support/run_programs.py");
  const observed = JSON.parse(
    execFileSync("python3", [runner], { input, encoding: "utf8", maxBuffer: 2 ** 28 }),
  );
  const { program: project, root } = projectOf({ "helper.py": HELPER });
  const counts = { seen: 0, certain: 0, incomplete: 0 };
  for (const [index, text] of programs.entries()) {
    project.open(join(root, "main.py"), text);
    for (const isThorough of [false, true]) {
      const analysis = project.analyze({ isThorough });
      const file = analysis.file(join(root, "main.py"));
      walk(file.tree, (node) => {
        const classes =
          node.kind === "Call" && lastName(node) === "see" && observed[index][node.arguments[0].text];
        if (!classes) return;
        const type = analysis.typeOf(file, node.arguments[1]);
        const inferred = membersOf(type).map(runtimeName);
        const missed = classes.filter((name) => !inferred.includes(name));
        counts.seen++;
        counts.certain += Number(type.certainty === "certain");
        counts.incomplete += Number(missed.length > 0 && !inferred.includes("unknown"));
        if (type.certainty === "certain")
          expect(
            missed,
            `${file.textOf(node)} is ${inferred} in ${text.slice(text.indexOf("def main"))}`,
          ).toEqual([]);
      });
    }
  }
  // It would also pass if nothing were certain, or if no program misled the engine.
  expect(counts.certain / counts.seen).toBeGreaterThan(0.2);
  expect(counts.incomplete).toBeGreaterThan(20);
});
