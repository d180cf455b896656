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
import { createRequire } from "node:module";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { build, type Plugin } from "esbuild";
import { codeCachePath, compile, run, sealed } from "../src/start/load-bundle.ts";
import { makeSnapshot } from "../src/start/snapshot.ts";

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
  return {
    pylair: join(cli, "src/main.ts"),
    snapshot: join(cli, "src/start/snapshot-entry.ts"),
    codecs: createRequire(join(packages, "parser/")).resolve("iconv-lite"),
    ...Object.fromEntries(entries),
  };
}

/** The tables of old encodings are a quarter of the server's code, and few ever need them. */
const codecsApart: Plugin = {
  name: "codecs",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^iconv-lite$/ }, ({ importer }) =>
      importer.endsWith("load-iconv.cjs") ? { path: "./codecs.cjs", external: true } : undefined,
    ),
};

/** V8 holds ASCII in half the memory. esbuild escapes strings, and leaves regular expressions as they are. */
const inAscii = (code: string): string =>
  code.replace(/[^\0-\x7f]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** The shell runs the launcher and never gets further. For Node it is a comment. */
function withLauncher(code: string): string {
  const [shebang, ...lines] = readFileSync(join(cli, "src/start/launcher.sh"), "utf8").split("\n");
  // `":"` does nothing in either language, and `/*` is a path to the one and a comment to the other.
  return [shebang, '":" /*', ...lines, "*/", code].join("\n");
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
    // Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    // A bundle is run as a `vm.Script`, which has no `import()`.
    supported: { "dynamic-import": false },
    define: { "import.meta.dirname": "__dirname", "import.meta.filename": "__filename" },
    plugins: [codecsApart],
    logLevel: "warning",
  });
  mkdirSync(join(out, "dist"), { recursive: true });
  replaceFile(join(out, "dist/THIRD-PARTY-LICENSES.txt"), licencesOf(Object.keys(metafile.inputs)), 0o644);
  for (const { path, text } of outputFiles) {
    const isBin = basename(path) === "pylair.cjs";
    replaceFile(path, isBin ? withLauncher(text) : inAscii(text), isBin ? 0o755 : 0o644);
    if (CACHED_COMMANDS.has(basename(path, ".cjs")))
      replaceFile(codeCachePath(path), await makeCodeCache(path), 0o644);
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

/** V8 compiles a function at its first call. So a command that can rehearse does, and any other is compiled whole. */
async function makeCodeCache(bundle: string): Promise<Buffer> {
  const source = readFileSync(bundle);
  const canRehearse = basename(bundle) === "lsp.cjs";
  if (!canRehearse) setFlagsFromString("--no-lazy");
  const script = compile(bundle, source);
  setFlagsFromString("--lazy");
  if (canRehearse) await run(script, bundle).prepare?.();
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

copyAssets();
copyEmbeddedRuff();
await writeBundles();
if (existsSync(join(out, "dist/lsp.cjs")) && !(await makeSnapshot(join(out, "dist"))))
  console.error("This Node cannot make a start-up snapshot, so the server will start without one.");
