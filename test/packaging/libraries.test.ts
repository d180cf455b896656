/** Each library, packed with its workspace dependencies, runs its README's example in an empty project. */
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { repository } from "../support/outside.ts";
import { scratchFolder } from "../support/scratch.ts";
import { npmEnv, SLOW, succeed } from "./npm.ts";

const packages = join(repository, "packages");
const manifestOf = (name: string) => JSON.parse(readFileSync(join(packages, name, "package.json"), "utf8"));

const packed = mkdtempSync(join(tmpdir(), "pylair-test-"));
afterAll(() => rmSync(packed, { recursive: true }));

function tarballOf(name: string) {
  const file = `${name}.tgz`;
  // It takes pnpm to turn `workspace:` into versions. `npm test` has built the packages.
  if (!readdirSync(packed).includes(file)) {
    succeed(
      ["pnpm", "pack", "--config.ignore-scripts=true", "--out", join(packed, file)],
      join(packages, name),
      process.env,
    );
  }
  return `file:${join(packed, file)}`;
}

function withDependencies(name: string): string[] {
  const own = Object.keys(manifestOf(name).dependencies ?? {}).filter((other) =>
    other.startsWith("@pylair/"),
  );
  return [name, ...own.flatMap((other) => withDependencies(other.slice("@pylair/".length)))];
}

const TSCONFIG = {
  // A declaration file that names something that is not installed must fail, so those are checked too.
  compilerOptions: {
    strict: true,
    noEmit: true,
    module: "nodenext",
    target: "es2023",
    types: ["node"],
    skipLibCheck: false,
  },
  files: ["example.ts"],
};

test.each(readdirSync(packages).filter((name) => name !== "cli"))("@pylair/%s", SLOW, (name) => {
  const readme = readFileSync(join(packages, name, "README.md"), "utf8");
  expect(readme, "a link out of the tarball").not.toMatch(/\]\(\.\.\//);
  succeed(
    [join(repository, "node_modules/.bin/publint"), "run", "--strict", tarballOf(name).slice("file:".length)],
    repository,
    process.env,
  );
  const example = /```js\n([\s\S]*?)```/.exec(readme)?.[1] ?? "";
  expect(example).toContain(`"@pylair/${name}"`);
  const dependencies = Object.fromEntries(
    withDependencies(name).map((one) => [`@pylair/${one}`, tarballOf(one)]),
  );
  const project = scratchFolder({
    "package.json": JSON.stringify({
      type: "module",
      dependencies: { ...dependencies, "@types/node": "^20" },
    }),
    "tsconfig.json": JSON.stringify(TSCONFIG),
    "example.js": example,
    "example.ts": example,
  });
  const env = npmEnv(scratchFolder());
  const cache = process.env.npm_config_cache ?? join(homedir(), ".npm");
  succeed(["npm", "install", "--prefer-offline", "--no-audit", "--no-fund", "--cache", cache], project, env);

  expect(succeed([process.execPath, "example.js"], project, { ...env, PATH: "/none" }).trim()).not.toBe("");
  succeed([join(repository, "node_modules/.bin/tsc"), "-p", "."], project, env);
});
