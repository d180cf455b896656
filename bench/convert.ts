/**
 * Converts copies of whole packages to each other docstring style and back, with the built command. Python
 * itself reads the results: the code's AST must stay, as must each docstring's model, white space apart, and a
 * second run must find nothing to do. Exits with 1 if not, or if fewer than 95% were converted.
 *
 *   convert.ts [PACKAGE=STYLE…]      A folder, or a package of the tests' environment, and its own style.
 */
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseDocstring } from "../packages/docstring/src/index.ts";

const TARGET_SHARE = 0.95;
const STYLES = ["google", "numpy", "rst"];
const PACKAGES = ["rich=google", "numpy=numpy", "flask=rst"];

const repository = resolve(import.meta.dirname, "..");
const pylair = process.env.PYLAIR_BIN ?? join(repository, "packages/cli/dist/pylair.cjs");
const scratch = mkdtempSync(join(tmpdir(), "pylair-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const env = { PATH: process.env.PATH, HOME: scratch, LANG: "C.UTF-8" };

const python = (script: string, argument: string): string =>
  execFileSync(join(repository, ".tools/python/bin/python"), ["-W", "ignore", "-c", script, argument], {
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });

const LOCATE =
  "import importlib.util as u, sys; print(u.find_spec(sys.argv[1]).submodule_search_locations[0])";

const READ = `
import ast, hashlib, json, pathlib, sys
code, docstrings = hashlib.sha256(), []
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.py")):
    tree = ast.parse(path.read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)):
            if (text := ast.get_docstring(node, clean=False)) is not None:
                docstrings.append(text)
                node.body[0].value.value = ""
    code.update(ast.dump(tree).encode())
json.dump({"code": code.hexdigest(), "docstrings": docstrings}, sys.stdout)
`;

const read = (folder: string): { code: string; docstrings: string[] } => JSON.parse(python(READ, folder));

/** Without what only records how it was written. In reST a name in See Also has a role. */
const modelOf = (text: string): string =>
  JSON.stringify(parseDocstring(text), (key, value) => {
    if (/^(?:source|style|typeSpec|title|warnings)$|[rR]anges?$/.test(key)) return undefined;
    if (typeof value === "string") return value.replace(/^:py:obj:`([\w.]+)`$/, "$1").replace(/\s+/g, " ");
    return value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  });

function convert(folder: string, style: string, flag: string): { converted: number; left: number } {
  const args = [pylair, "docstring", "--to", style, flag, folder];
  const { status, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
  if (status === 2) throw new Error(stderr);
  if (process.env.PYLAIR_SHOW_DIFFERENCES)
    console.log(stderr.match(/^.*left as it is.*$/gm)?.join("\n") ?? "");
  const count = (pattern: RegExp): number => Number(pattern.exec(stderr)?.[1] ?? 0);
  return { converted: count(/^(\d+) docstrings? /m), left: count(/, (\d+) left/) };
}

function roundTrips(given: string): object[] {
  const [name = "", home = ""] = given.split("=");
  const source = existsSync(name) ? name : python(LOCATE, name).trim();
  const before = read(source);
  const models = before.docstrings.map(modelOf);
  return STYLES.filter((style) => style !== home).flatMap((other) => {
    const folder = mkdtempSync(join(scratch, "copy-"));
    cpSync(source, folder, {
      recursive: true,
      filter: (path) => path.endsWith(".py") || statSync(path).isDirectory(),
    });
    return [other, home].map((style) => {
      const { converted, left } = convert(folder, style, "--write");
      const { code, docstrings } = read(folder);
      const changed = docstrings.filter((text, index) => modelOf(text) !== models[index]);
      if (process.env.PYLAIR_SHOW_DIFFERENCES) console.log(changed.join("\n=====\n"));
      const again = convert(folder, style, "--check").converted;
      const share = converted / (converted + left);
      if (code !== before.code || changed.length + again > 0 || share < TARGET_SHARE) process.exitCode = 1;
      return {
        package: name,
        to: style === home ? `${other}, then ${home}` : other,
        converted,
        left,
        "%": Number((share * 100).toFixed(1)),
        "same code": code === before.code,
        "changed models": changed.length,
        "second run": again,
      };
    });
  });
}

const wanted = process.argv.slice(2);
console.table((wanted.length > 0 ? wanted : PACKAGES).flatMap(roundTrips));
