/**
 * Whether the server holds up: under ten times the usual size, past its limits, over a long session, and at
 * sampled positions in whole libraries. Exits with 1 if it does not. Build the command first.
 *
 *   endurance.ts [scale] [limits] [session] [sweep] [--edits 20000] [--positions 3]
 */
import { parseArgs } from "node:util";
import { checkLimits, checkScale } from "./endurance/scale.ts";
import { checkSession } from "./endurance/session.ts";
import { sweep } from "./endurance/sweep.ts";

const { values, positionals } = parseArgs({
  options: { edits: { type: "string", default: "20000" }, positions: { type: "string", default: "3" } },
  allowPositionals: true,
});

/** Each prints its figures and says whether it passed. */
const checks: Readonly<Record<string, () => Promise<boolean>>> = {
  scale: checkScale,
  limits: checkLimits,
  session: () => checkSession(Number(values.edits)),
  sweep: () => sweep(Number(values.positions)),
};

for (const name of positionals.length > 0 ? positionals : Object.keys(checks)) {
  const check = checks[name];
  if (!check) throw new Error(`There is no check '${name}'. Choose from ${Object.keys(checks).join(", ")}.`);
  const passed = await check();
  console.log(`${name}: ${passed ? "passed" : "FAILED"}\n`);
  if (!passed) process.exitCode = 1;
}
