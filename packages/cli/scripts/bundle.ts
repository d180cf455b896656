/**
 * Bundles the `pylair` command into a folder that needs nothing but Node: `dist/` and `assets/`.
 *
 *   bundle.ts [--out FOLDER] [COMMAND…]
 */
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { build } from "esbuild";
import { codeCachePath, compile, sealed } from "../src/load-bundle.ts";

/** The commands whose start-up time matters, which get a code cache. */
const CACHED_COMMANDS = new Set(["lsp", "doc", "format", "apidoc", "repl"]);

const cli = resolve(import.meta.dirname, "..");
const packages = resolve(cli, "..");
const { values, positionals } = parseArgs({ options: { out: { type: "string" } }, allowPositionals: true });
const out = resolve(values.out ?? cli);

function entryPoints(): Record<string, string> {
  const commands = join(cli, "src/commands");
  const names =
    positionals.length > 0 ? positionals : readdirSync(commands).map((file) => basename(file, ".ts"));
  const entries = names.map((name) => [name, join(commands, `${name}.ts`)]);
  return { pylair: join(cli, "src/main.ts"), ...Object.fromEntries(entries) };
}

async function writeBundles(): Promise<void> {
  const { outputFiles, metafile } = await build({
    entryPoints: entryPoints(),
    outdir: join(out, "dist"),
    outExtension: { ".js": ".cjs" },
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    target: "node20.20",
    // Only CommonJS can use V8's code cache on Node 20.
    format: "cjs",
    conditions: ["pylair-source"],
    mainFields: ["module", "main"],
    // Names stay, for stack traces. Without comments the text is ASCII, which V8 holds in half the memory.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    // A bundle is run as a `vm.Script`, which has no `import()`.
    supported: { "dynamic-import": false },
    define: { "import.meta.dirname": "__dirname", "import.meta.filename": "__filename" },
    logLevel: "warning",
  });
  mkdirSync(join(out, "dist"), { recursive: true });
  replaceFile(join(out, "dist/THIRD-PARTY-LICENSES.txt"), licencesOf(Object.keys(metafile.inputs)), 0o644);
  for (const { path, text } of outputFiles) {
    const isBin = basename(path) === "pylair.cjs";
    replaceFile(path, isBin ? `#!/usr/bin/env node\n${text}` : text, isBin ? 0o755 : 0o644);
    if (CACHED_COMMANDS.has(basename(path, ".cjs")))
      replaceFile(codeCachePath(path), makeCodeCache(path), 0o644);
  }
}

/** The licences of the libraries that these bundled files belong to, which ask to travel with their code. */
function licencesOf(inputs: readonly string[]): string {
  const folders = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  );
  const notices = [...folders].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8").trim() : license}\n`;
  });
  return notices.sort().join(`\n${"-".repeat(79)}\n\n`);
}

/** An editor may start the server during a rebuild, so no file is ever half written. */
function replaceFile(path: string, content: string | Uint8Array, mode: number): void {
  const partial = `${path}.${process.pid}`;
  writeFileSync(partial, content, { mode });
  renameSync(partial, path);
}

function makeCodeCache(bundle: string): Buffer {
  const source = readFileSync(bundle);
  // V8 compiles a function at its first call, and would otherwise leave nearly all of them out of the cache.
  setFlagsFromString("--no-lazy");
  const script = compile(bundle, source);
  setFlagsFromString("--lazy");
  return sealed(source, script.createCachedData());
}

/**
 * A package finds its files at `../assets/<package>` from its code, which holds in a bundle too once
 * they are copied. A large generated folder has a `.stamp` file, and is copied only when that changes.
 */
function copyAssets(): void {
  const stampOf = (folder: string): string | undefined =>
    existsSync(join(folder, ".stamp")) ? readFileSync(join(folder, ".stamp"), "utf8") : undefined;
  for (const name of readdirSync(packages)) {
    const from = join(packages, name, "assets", name);
    const to = join(out, "assets", name);
    if (!existsSync(from)) continue;
    const stamp = stampOf(from);
    if (stamp !== undefined && stamp === stampOf(to)) continue;
    rmSync(to, { recursive: true, force: true });
    cpSync(from, to, { recursive: true, filter: (path) => !/\/(\.stamp|__pycache__)$/.test(path) });
    if (stamp !== undefined) writeFileSync(join(to, ".stamp"), stamp);
  }
}

/** The embedded ruff is a dependency of the runtime, which looks for it here when it has no node_modules. */
function copyEmbeddedRuff(): void {
  const from = realpathSync(join(packages, "runtime/node_modules/@astral-sh/ruff-wasm-nodejs"));
  const to = join(out, "assets/ruff");
  const manifestOf = (folder: string): string => readFileSync(join(folder, "package.json"), "utf8");
  if (existsSync(to) && manifestOf(to) === manifestOf(from)) return;
  const partial = `${to}.${process.pid}`;
  cpSync(from, partial, { recursive: true });
  rmSync(to, { recursive: true, force: true });
  renameSync(partial, to);
}

await writeBundles();
copyAssets();
copyEmbeddedRuff();
