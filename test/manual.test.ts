/** The manual's links lead somewhere, and the README names every command. */
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { pylair, repository } from "./support/outside.ts";
import { scratchEnv } from "./support/scratch.ts";

const pages = readdirSync(join(repository, "docs")).filter((name) => name.endsWith(".md"));
const prose = (path: string) => readFileSync(path, "utf8").replace(/^```.*?^```/gms, "");
const readme = prose(join(repository, "README.md"));

/** As GitHub makes them. */
const anchorsOf = (path: string) =>
  [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const packageReadmes = readdirSync(join(repository, "packages")).map((name) => `packages/${name}/README.md`);

test.for(["README.md", "CONTRIBUTING.md", ...pages.map((name) => `docs/${name}`), ...packageReadmes])(
  "%s has no dead link",
  (name) => {
    const page = join(repository, name);
    const links = [
      ...prose(page)
        .replace(/`.*?`/g, "")
        .matchAll(/\]\((?!https?:)(.+?)\)/g),
    ].map(([, link]) => link);
    const dead = links.filter((link) => {
      const [file, anchor] = link.split("#");
      const target = file === "" ? page : resolve(dirname(page), file);
      return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    });
    expect(dead).toEqual([]);
  },
);

test("the README links to every page", () => {
  expect(pages.filter((name) => !readme.includes(`](docs/${name})`))).toEqual([]);
});

test("the README lists the commands that --help does", () => {
  const help = execFileSync(process.execPath, [pylair, "--help"], { env: scratchEnv(), encoding: "utf8" });
  const table = readme.split(/^## /m).find((section) => section.startsWith("Commands")) ?? "";
  const names = (text: string, pattern: RegExp) =>
    new Set([...text.matchAll(pattern)].map(([, name]) => name));
  expect(names(table, /`pylair (\w+)/g)).toEqual(names(help, /^ {2}(\w+)/gm));
});
