import { execFile, execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { inflateSync } from "node:zlib";
import { loadProject } from "@pylair/project";
import { currentTool, need } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";
import { buildReference } from "../src/index.ts";

/** Takes the indentation of the first line off a template literal. */
export function dedent(text) {
  if (typeof text !== "string" || !text.startsWith("\n")) return text;
  const margin = /^\n( *)/.exec(text)[1];
  return `${text.replaceAll(`\n${margin}`, "\n").slice(1).trimEnd()}\n`;
}

/** A project with these files. `build` takes paths inside it. */
export function project(files, variables = {}) {
  const sources = Object.entries(files).map(([name, text]) => [name, dedent(text)]);
  const root = scratchFolder({ "setup.cfg": "", ...Object.fromEntries(sources) });
  const env = { ...scratchEnv(), ...variables };
  const load = () => loadProject(root, { env });
  const build = async (paths, options = {}) => {
    const inside = [paths].flat().map((path) => join(root, path));
    return readable(await buildReference(inside, { project: load(), format: "json", ...options }), root);
  };
  return { root, env, load, build };
}

export function readable(reference, root = "") {
  const texts = Object.fromEntries(reference.files.map(({ path, text }) => [path, text]));
  const list = JSON.parse(texts["api.json"] ?? '{"objects": []}').objects;
  return {
    ...reference,
    texts,
    objects: Object.fromEntries(list.map((object) => [object.name, object])),
    names: list.filter(({ kind }) => kind !== "module").map(({ name }) => name),
    problems: reference.warnings.map(
      ({ file, line, message }) => `${file.slice(root.length + 1)}:${line}: ${message}`,
    ),
  };
}

/** The reference of one module, `m`. */
export const build = (source, options = {}) => project({ "m.py": source }).build("m.py", options);

export const needSphinx = (context) => need(context, currentTool("sphinx-build"), "run npm test once");

export const run = (program, args, env = {}) =>
  promisify(execFile)(program, args, { env: { ...scratchEnv(), ...env } });

export function installed(name) {
  const script = `import importlib.util as u; print(u.find_spec("${name}").submodule_search_locations[0])`;
  return execFileSync(currentTool("python"), ["-c", script], { encoding: "utf8" }).trim();
}

/** The Python objects that Sphinx indexed, as a map of names to types, less the aliases that `:canonical:` adds. */
export async function sphinxObjects(source, { flags = [], env = {} } = {}) {
  const out = scratchFolder();
  await run(currentTool("sphinx-build"), ["-q", "-b", "html", ...flags, source, out], env);
  const data = readFileSync(join(out, "objects.inv"));
  const rows = inflateSync(data.subarray(data.indexOf("zlib.\n") + 6)).toString();
  const found = [...rows.matchAll(/^(\S+) py:(\w+) (-?\d)/gm)].filter(
    ([, , , priority]) => priority !== "-1",
  );
  return { out, objects: new Map(found.map(([, name, type]) => [name, type])) };
}
