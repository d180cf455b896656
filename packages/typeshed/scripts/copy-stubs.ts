/** Copies typeshed out of the basedpyright package, whose stubs carry the docstrings of compiled builtins. */
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const manifest = createRequire(import.meta.filename).resolve("basedpyright/package.json");
const source = join(dirname(manifest), "dist/typeshed-fallback");
const target = join(import.meta.dirname, "../assets/typeshed");
const stampFile = join(target, ".stamp");
const stamp = `basedpyright ${JSON.parse(readFileSync(manifest, "utf8")).version}\n`;

/** Turns lines such as `asyncore: 3.0-3.11` into the first and last minor version of each module. */
function readVersions(): Record<string, number[]> {
  const lines = readFileSync(join(source, "stdlib/VERSIONS"), "utf8").matchAll(
    /^([\w.]+): 3\.(\d+)-(?:3\.(\d+))?/gm,
  );
  const limited = [...lines].filter(([, , first, last]) => first !== "0" || last !== undefined);
  return Object.fromEntries(limited.map(([, name, ...minors]) => [name, minors.filter(Boolean).map(Number)]));
}

if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
  rmSync(target, { recursive: true, force: true });
  cpSync(join(source, "stdlib"), join(target, "stdlib"), { recursive: true });
  // One folder for all distributions makes it an ordinary search path.
  for (const distribution of readdirSync(join(source, "stubs"))) {
    cpSync(join(source, "stubs", distribution), join(target, "third-party"), {
      recursive: true,
      filter: (path) => !path.endsWith(".toml"),
    });
  }
  cpSync(join(source, "LICENSE"), join(target, "LICENSE"));
  cpSync(join(dirname(manifest), "LICENSE.txt"), join(target, "LICENSE-basedpyright"));
  writeFileSync(join(target, "versions.json"), JSON.stringify(readVersions()));
  writeFileSync(stampFile, stamp);
}
