/**
 * Builds everything that the `pylair` package holds, straight from source: the stubs, the bundles and a
 * copy of the dotfiles. It takes the arguments of `packages/cli/scripts/bundle.ts`, and `--if-stale`.
 */
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { isBuilt, root, runScript, sourcesDigest, stamp } from "./workspace.ts";

const options = { out: { type: "string" }, "if-stale": { type: "boolean" } } as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
if (values["if-stale"] && isBuilt()) process.exit();

console.error("Building…");
const out = resolve(values.out ?? join(root, "packages/cli"));
const digest = sourcesDigest();

runScript("packages/typeshed/scripts/copy-stubs.ts");
runScript("packages/cli/scripts/bundle.ts", ["--out", out, ...positionals]);

const dotfiles = join(out, "assets/dotfiles");
rmSync(dotfiles, { recursive: true, force: true });
cpSync(join(root, "dotfiles"), dotfiles, { recursive: true });
cpSync(join(root, "LICENSE"), join(out, "dist/LICENSE"));

if (values.out === undefined && positionals.length === 0) writeFileSync(stamp, digest);
