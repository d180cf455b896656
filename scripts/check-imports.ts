/** Fails if a package's source imports something that the architecture does not allow it. */
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { engineProblems } from "./engine-rules.ts";
import { importProblems, importsIn } from "./import-rules.ts";
import { filesUnder, root, textOf } from "./workspace.ts";

const packages = join(root, "packages");

const files = readdirSync(packages).flatMap((name) => {
  const manifest = JSON.parse(textOf(join(packages, name, "package.json")));
  // The command bundles what it imports, so it needs nothing once it is built.
  const needed = { ...manifest.dependencies, ...(name === "cli" ? manifest.devDependencies : {}) };
  return filesUnder(join(packages, name, "src"))
    .filter((path) => path.endsWith(".ts"))
    .map((path) => ({
      path: relative(packages, path),
      text: textOf(path),
      dependencies: Object.keys(needed),
      devDependencies: Object.keys(manifest.devDependencies ?? {}),
    }));
});

const frameworks = importsIn(textOf(join(packages, "inference/src/frameworks/registry.ts")))
  .filter(({ isType }) => !isType)
  .map(({ specifier }) => specifier.split(/[./]+/)[1] ?? "");

const problems = files.flatMap((file) => [...importProblems(file), ...engineProblems(file, frameworks)]);
console.log(problems.join("\n") || `The imports of ${files.length} files follow the architecture.`);
process.exitCode = problems.length > 0 ? 1 : 0;
