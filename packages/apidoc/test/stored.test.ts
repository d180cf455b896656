import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { writeReference } from "../src/index.ts";
// A project, and the folders that pylair 0.1.0 wrote for it, byte for byte. They must never be written anew.
import released from "./fixtures/format-1.json" with { type: "json" };
import { project } from "./support.ts";

const rebuild = async (out, format) =>
  writeReference((await project(released.project).build("shop", { format })).files, out);

test("a folder in format 1 is known as our own, and what the user put there stays", async () => {
  const out = scratchFolder({ ...released.markdown, "shop.md": "edited", "mine.md": "mine" });
  expect(await rebuild(out, "json")).toMatchObject({ removed: ["index.md"], kept: ["shop.md"] });
  expect(readdirSync(out).sort()).toEqual([".pylair-apidoc.json", "api.json", "mine.md", "shop.md"]);
});

test("api.json is replaced by one that holds all that it held, in the same shape", async () => {
  const out = scratchFolder(released.json);
  expect(await rebuild(out, "json")).toMatchObject({ kept: [], warnings: [] });
  const read = (name) => JSON.parse(readFileSync(join(out, name), "utf8"));
  expect(read("api.json")).toMatchObject(JSON.parse(released.json["api.json"]));
  expect(read(".pylair-apidoc.json")).toEqual({ version: 1, files: { "api.json": expect.any(String) } });
});
