import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { SymbolIndex } from "../src/index.ts";
import { finish, workspace } from "./editing/workspace.ts";

test("a stored index is complete at once, until a package comes or the text is damaged", async () => {
  const project = workspace({ "main.py": "", "site/quarry.py": "class Granite: ...\n" });
  let stored = "";
  const start = (text = stored) => {
    const index = new SymbolIndex(project.options, {
      read: () => text,
      write: (written) => (stored = written),
    });
    const found = index.findImports(...project.open(), { name: "Granite", limit: 5 }, false).candidates;
    return { index, statements: found.map(({ statement }) => statement), isDue: index.wantsLibraries };
  };
  // A folder that has only just changed has no stamp yet.
  await setTimeout(50);
  const first = start();
  expect(first).toMatchObject({ statements: [], isDue: true });
  finish(first.index.updateLibraries());

  expect(start()).toMatchObject({ statements: ["from quarry import Granite"], isDue: false });
  expect(start(stored.slice(0, -9))).toMatchObject({ statements: [], isDue: true });
  writeFileSync(join(project.root, "site/new.py"), "");
  expect(start()).toMatchObject({ statements: ["from quarry import Granite"], isDue: true });
});
