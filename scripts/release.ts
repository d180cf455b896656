/**
 * `npm run release`: turns the changesets into versions and changelogs, packs every package into `release/`,
 * checks each tarball, and commits and tags the result. It publishes nothing.
 */
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root, run, textOf, turbo } from "./workspace.ts";

function stop(reason: string): never {
  console.error(`Nothing was released: ${reason}`);
  process.exit(2);
}

if (execFileSync("git", ["status", "--porcelain"], { cwd: root, encoding: "utf8" }) !== "")
  stop("the work tree has changes. Commit them first.");
if (!readdirSync(join(root, ".changeset")).some((name) => name.endsWith(".md")))
  stop("there is no changeset. Add one with `npx changeset`.");

process.on("exit", (status) => {
  if (status !== 0)
    console.error("Nothing was released. `git stash --include-untracked` takes the new versions back.");
});
run("pnpm", ["exec", "changeset", "version"]);
// changesets lays out JSON in its own way.
run("pnpm", ["exec", "biome", "format", "--write", "packages"]);
turbo("build");

const folder = join(root, "release");
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
// Not through `run`, since it lists every file.
for (const name of readdirSync(join(root, "packages")))
  execFileSync("pnpm", ["pack", "--config.ignore-scripts=true", "--pack-destination", folder], {
    cwd: join(root, "packages", name),
    maxBuffer: Number.POSITIVE_INFINITY,
  });
for (const tarball of readdirSync(folder))
  run("pnpm", ["exec", "publint", "run", "--strict", join(folder, tarball)]);

const { version } = JSON.parse(textOf(join(root, "packages/cli/package.json")));
run("git", ["add", "--all"]);
run("git", ["commit", "--quiet", "--message", `Release ${version}`]);
run("git", ["tag", `v${version}`]);
console.log(
  `${version} is committed, tagged and packed. To publish it:\n  for tarball in release/*.tgz; do npm publish --access public "./$tarball"; done`,
);
