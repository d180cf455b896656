import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PATIENTLY } from "../support/terminal.ts";
import { openEditor, WITH_CLIENT } from "./editor.ts";

const TEXT = "import sys, re\nimport os\nprint( os,sys )\n";
const TIDY = "import os\nimport sys\n\nprint(os, sys)\n";

test.for(WITH_CLIENT)(
  "in %s, a save fixes, sorts and formats, and one undo takes all that back",
  async (kind, context) => {
    const files = {
      "main.py": TEXT,
      "ruff.toml": 'lint.select = ["F"]',
      ".pylair.toml": "format.fix-on-save = true",
    };
    const editor = await openEditor(context, kind, { files });
    await editor.isServed();
    editor.keys(":w<Enter>");
    await expect.poll(() => readFileSync(join(editor.project, "main.py"), "utf8"), PATIENTLY).toBe(TIDY);
    editor.keys("u");
    await editor.hasText(TEXT);
  },
);
