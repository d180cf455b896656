import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { existsInVersion, stdlibStubs, thirdPartyStubs } from "../src/index.ts";

test("compiled builtins have their docstrings", () => {
  expect(readFileSync(join(stdlibStubs, "builtins.pyi"), "utf8")).toContain("Append object to the end");
});

test("third-party stubs are found by import name, and the licence ships", () => {
  expect(existsSync(join(thirdPartyStubs, "yaml/__init__.pyi"))).toBe(true);
  expect(existsSync(join(thirdPartyStubs, "../LICENSE"))).toBe(true);
});

test.each([
  ["os", 8, true],
  ["tomllib", 10, false],
  ["tomllib", 11, true],
  ["asyncore", 11, true],
  ["asyncore", 12, false],
  ["asyncio.taskgroups", 10, false],
])("%s in Python 3.%i: %s", (name, minor, expected) => {
  expect(existsInVersion(name, minor)).toBe(expected);
});
