import { chmodSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { cacheFolder, configFolder, dataFolder, stateFolder, writeFileAtomic } from "../src/index.ts";
import { link } from "./support.ts";

test("XDG variables count unless they are empty or relative", () => {
  const env = { HOME: "/h", XDG_CONFIG_HOME: "/c", XDG_CACHE_HOME: "", XDG_DATA_HOME: "data" };
  expect([configFolder, cacheFolder, dataFolder, stateFolder].map((folder) => folder(env))).toEqual([
    "/c/pylair",
    "/h/.cache/pylair",
    "/h/.local/share/pylair",
    "/h/.local/state/pylair",
  ]);
});

test("an atomic write keeps the mode and a link, and leaves nothing behind", () => {
  const top = scratchFolder({ real: "old" });
  chmodSync(join(top, "real"), 0o777);
  link("real", join(top, "alias"));
  writeFileAtomic(join(top, "alias"), "new");
  expect(readFileSync(join(top, "real"), "utf8")).toBe("new");
  expect(statSync(join(top, "real")).mode & 0o777).toBe(0o777);
  expect(lstatSync(join(top, "alias")).isSymbolicLink()).toBe(true);
  expect(readdirSync(top)).toEqual(["alias", "real"]);
});

test("an atomic write makes folders, and cleans up when it fails", () => {
  const top = scratchFolder();
  writeFileAtomic(join(top, "a/b/file"), "text", { mode: 0o600 });
  expect(statSync(join(top, "a/b/file")).mode & 0o777).toBe(0o600);
  mkdirSync(join(top, "a/b/folder"));
  expect(() => writeFileAtomic(join(top, "a/b/folder"), "text")).toThrow(/EISDIR/);
  expect(readdirSync(join(top, "a/b"))).toEqual(["file", "folder"]);
});
