/** `npm test`: sets up what the tests need, builds, and passes its arguments on to vitest. */
import { run, runScript, turbo } from "./workspace.ts";

runScript("scripts/python-tools.ts");
turbo("build");
run("pnpm", ["exec", "vitest", "run", ...process.argv.slice(2)]);
