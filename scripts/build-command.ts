/**
 * Builds everything that the `pylair` package holds, straight from source: the stubs, the bundles and a
 * copy of the dotfiles. It takes the arguments of `packages/cli/scripts/bundle.ts`.
 */
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { root, runScript, sourcesDigest, stamp } from "./workspace.ts";

const { values, positionals } = parseArgs({ options: { out: { type: "string" } }, allowPositionals: true });
const out = resolve(values.out ?? join(root, "packages/cli"));
const digest = sourcesDigest();

runScript("packages/typeshed/scripts/copy-stubs.ts");
runScript("packages/cli/scripts/bundle.ts", ["--out", out, ...positionals]);

const dotfiles = join(out, "assets/dotfiles");
rmSync(dotfiles, { recursive: true, force: true });
cpSync(join(root, "dotfiles"), dotfiles, { recursive: true });

if (values.out === undefined && positionals.length === 0) writeFileSync(stamp, digest);
