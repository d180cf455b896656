import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, posix } from "node:path";
import MarkdownIt from "markdown-it";
import { describe, expect, test } from "vitest";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { writeReference } from "../src/index.ts";
import { SAMPLE } from "./sample.ts";
import { build, project } from "./support.ts";

const SMALL = {
  "p/__init__.py": "class Point:\n    def move(self): ...\n    def _check(self): ...\ndef point(): ...\n",
  "p/_hidden.py": "def secret(): ...\n",
};

const pathsOf = async (options) =>
  Object.keys((await project(SMALL).build("p", { format: "markdown", ...options })).texts);

describe("stub pages", () => {
  test("go as deep as asked, with safe names where two differ only by case", async () => {
    expect(await pathsOf({})).toEqual(["index.md", "p.md"]);
    expect(await pathsOf({ stubs: "top-level" })).toEqual([
      "index.md",
      "p.md",
      "p.Point.md",
      "p.point-function.md",
    ]);
    expect(await pathsOf({ stubs: "all" })).toContain("p.Point.move.md");
  });

  test("take their names from the map, which cannot lead out of the folder", async () => {
    expect(await pathsOf({ stubs: "all", filenameMap: [["p.point", "lower/point"]] })).toContain(
      "lower/point.md",
    );
    await expect(pathsOf({ filenameMap: [["p", "../p"]] })).rejects.toThrow("not inside the output folder");
  });

  test("a module named index does not take the front page", async () => {
    const { texts } = await project({ "index.py": "" }).build("index.py", { format: "markdown" });
    expect(Object.keys(texts)).toEqual(["index.md", "index-module.md"]);
  });
});

test("the developers' edition has the private parts, under anchors of its own", async () => {
  const { texts } = await project(SMALL).build("p", { format: "markdown", developer: true });
  expect(texts["p.md"]).not.toContain("_check");
  expect(texts["dev/p.md"]).toContain("_check");
  expect(texts["dev/p._hidden.md"]).toContain("secret");
  const anchors = Object.values(texts).flatMap((text) => text.match(/<a id=".*?"/g) ?? []);
  expect(new Set(anchors).size).toBe(anchors.length);
});

test.each([{}, { stubs: "all", developer: true }])(
  "Markdown has no dead link and no stray HTML with %j",
  async (options) => {
    const { texts } = await project(SAMPLE).build("shop", { format: "markdown", ...options });
    const pages = new Map(
      Object.entries(texts).map(([path, text]) => [path, new MarkdownIt({ html: true }).render(text)]),
    );
    let count = 0;
    for (const [path, html] of pages) {
      expect(html).not.toMatch(/<(?:script|img)|href="javascript/);
      for (const [, file, anchor] of html.matchAll(/href="(?!https:)([^"#]*)#?([^"]*)"/g)) {
        const target = file ? posix.join(posix.dirname(path), decodeURIComponent(file)) : path;
        expect(pages.get(target), `${path} to ${file}`).toContain(
          anchor && `id="${decodeURIComponent(anchor)}"`,
        );
        count++;
      }
    }
    expect(count).toBeGreaterThan(30);
  },
);

test.each(["markdown", "html", "rst", "json"])(
  "%s is the same wherever and whenever it is built",
  async (format) => {
    const [first, second] = [
      await project(SAMPLE).build("shop", { format }),
      await project(SAMPLE).build("shop", { format }),
    ];
    expect(second.texts).toEqual(first.texts);
  },
);

describe("the output folder", () => {
  const file = (path, text = path) => ({ path, text });
  const read = (out, path) => readFileSync(join(out, path), "utf8");

  test("loses only what an earlier build wrote and nobody has edited", () => {
    const out = scratchFolder({ "mine.md": "mine", "taken.md": "mine too" });
    const first = writeReference([file("a.md"), file("old/b.md"), file("edited.md"), file("taken.md")], out);
    expect(first.warnings).toMatchObject([{ file: join(out, "taken.md") }]);
    writeFiles(out, { "edited.md": "my words" });
    const second = writeReference([file("a.md")], out);
    expect(second).toMatchObject({ unchanged: ["a.md"], removed: ["old/b.md"], kept: ["edited.md"] });
    expect(readdirSync(out).sort()).toEqual([
      ".pylair-apidoc.json",
      "a.md",
      "edited.md",
      "mine.md",
      "taken.md",
    ]);
    expect(read(out, "taken.md")).toBe("mine too");
  });

  test("overwrites stub pages, or keeps them", async () => {
    const out = scratchFolder();
    const write = async (overwrite) =>
      writeReference((await build("def f(): ...", { format: "markdown", overwrite })).files, out);
    await write(true);
    writeFiles(out, { "m.md": "edited" });
    expect((await write(false)).warnings).toEqual([]);
    expect(read(out, "m.md")).toBe("edited");
    await write(true);
    expect(read(out, "m.md")).toContain("def f()");
  });

  test("is never left through a link or a doctored list", () => {
    const root = scratchFolder({ "outside/a.md": "x" });
    const out = join(root, "out");
    mkdirSync(out);
    writeReference([file("a.md", "x")], out);
    writeFiles(out, {
      ".pylair-apidoc.json": read(out, ".pylair-apidoc.json").replace(
        /"a.md": (".*")/,
        '"../outside/a.md": $1, "link/a.md": $1',
      ),
    });
    symlinkSync(join(root, "outside"), join(out, "link"));
    writeReference([file("link/b.md")], out);
    expect(readdirSync(join(root, "outside"))).toEqual(["a.md"]);
  });

  test.each([
    ['{"version": 2}', "newer pylair"],
    ["{", "cannot be read"],
  ])("is left alone if its list is %s", (text, message) => {
    const out = scratchFolder({ ".pylair-apidoc.json": text });
    expect(() => writeReference([file("a.md")], out)).toThrow(message);
    expect(existsSync(join(out, "a.md"))).toBe(false);
    expect(read(out, ".pylair-apidoc.json")).toBe(text);
  });
});
