/**
 * Two editors get the same random keys, one with pylair and one without. After each step they must hold the same
 * text, and so must the server. `DAY_SEED` and `DAY_STEPS` draw another day, or a longer one.
 */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { currentTool } from "../support/outside.ts";
import { type Editor, openEditor, WITH_CLIENT } from "./editor.ts";

const seed = Number(process.env.DAY_SEED ?? 12);
const length = Number(process.env.DAY_STEPS ?? 30);

/** The typing stops here until the menu is open. */
const MENU = "▸";

const typing = fc
  .array(
    fc.constantFrom(
      "import js▸on",
      "import sys",
      "from json import ▸dumps",
      "pri▸nt('é中😀'.▸up▸per( ))",
      "size  = len▸gth<BSpace><BSpace><BSpace>▸([1,2])",
      "word = sor▸ted<C-w>'😀'",
      "total=Tr▸ue",
      "if Tr▸ue:<Enter>wh▸ile Fa▸lse:<Enter>br▸eak<Enter><C-d>el▸se:<Enter>pa▸ss",
      "try:<Enter>in▸t()<Enter>exc▸ept Val▸ueError:<Enter>pa▸ss",
      "# a comment",
      "",
    ),
    { minLength: 1, maxLength: 3 },
  )
  .map((lines) => lines.join("<Enter>"));

const step = fc.record({
  /** Where, as a share of the file. */
  percent: fc.integer({ min: 1, max: 100 }),
  action: fc.oneof(
    { weight: 5, arbitrary: typing.map((text) => `o${text}<Escape>`) },
    // In a macro only a typed character opens the menu, since nothing tells of a Backspace when it is played.
    { weight: 1, arbitrary: typing.map((text) => `qqo${text.replaceAll(`>${MENU}`, ">")}<Escape>q@q`) },
    { weight: 5, arbitrary: fc.constantFrom("u", "u", "<C-r>", ".", "dd", "yyp", ":%d<Enter>u") },
    {
      weight: 2,
      arbitrary: fc.constantFrom(":e!<Enter>", ":w!<Enter>", "outside edit", "outside edit, noticed"),
    },
    { weight: 2, arbitrary: fc.constant("format") },
  ),
});

async function type(on: Editor, off: Editor, keys: string) {
  const pieces = keys.split(MENU);
  const last = pieces.pop();
  for (const piece of pieces) {
    on.keys(piece);
    const typed = piece.replace(/.*(<[\w-]+>|%o|qqo)/, "");
    await on
      .soon(`pumvisible() && getline('.') =~# '\\V' . ${JSON.stringify(typed)} . '\\$'`)
      .toSatisfy(Boolean, `the menu after ${piece}`);
  }
  await Promise.all([on.run(last), off.run(keys.replaceAll(MENU, ""))]);
}

async function format(on: Editor, off: Editor) {
  const input = await off.text();
  const black = spawnSync(currentTool("black"), ["-q", "-"], { input, encoding: "utf8" });
  await on.run(":PylairFormat<Enter>");
  if (black.status !== 0 || black.stdout === input) return;
  writeFileSync(join(off.project, "formatted"), black.stdout);
  await off.run(":silent %d _ | call setline(1, readfile('formatted'))<Enter>");
}

async function editOutside(editor: Editor, index: number, isNoticed: boolean) {
  await editor.run(":silent w!<Enter>");
  writeFileSync(join(editor.project, "main.py"), `outside_${index}  = 0\n${await editor.text()}`);
  await editor.run(isNoticed ? ":silent checktime<Enter>" : ":silent e<Enter>");
}

/** Asked without the plugin's own check, which would put a wrong text right. */
const SERVERS_DIGEST =
  "values(pylair#server#wait('pylair/withDigests', {'method': 'textDocument/hover', 'params': pylair#server#at_cursor()}, 60).result.digests)[0]";

test.for(WITH_CLIENT)(
  "a random day in %s gives the same text with pylair as without",
  { timeout: 120_000 + length * 10_000 },
  async (kind, context) => {
    const files = { "main.py": "first = 1\nsecond  = 2\n" };
    const [on, off] = await Promise.all([
      openEditor(context, kind, { files }),
      openEditor(context, kind, { files, before: ["let g:pylair_disable = 1"] }),
    ]);
    await on.isServed();

    const steps = fc.sample(step, { seed, numRuns: length });
    for (const [index, { percent, action }] of steps.entries()) {
      if (action === "format") await format(on, off);
      else if (action.startsWith("outside")) {
        await Promise.all([on, off].map((editor) => editOutside(editor, index, action.endsWith("noticed"))));
      } else await type(on, off, `${percent}%${action}`);

      const where = `step ${index} of seed ${seed}: ${action}`;
      const text = await on.text();
      expect(text, where).toBe(await off.text());
      expect(await on.value(SERVERS_DIGEST), where).toBe(createHash("sha256").update(text).digest("hex"));
    }
    expect(await on.value("execute('messages')")).not.toMatch("Error detected");
  },
);
