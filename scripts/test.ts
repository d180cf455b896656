/** `npm test`: sets up what the tests need, builds, and passes its arguments on to vitest. */
import { run, runScript } from "./workspace.ts";

process.env.TURBO_TELEMETRY_DISABLED = "1";

runScript("scripts/python-tools.ts");
run("pnpm", ["exec", "turbo", "run", "build", "--output-logs=errors-only", "--no-update-notifier"]);
run("pnpm", ["exec", "vitest", "run", ...process.argv.slice(2)]);
