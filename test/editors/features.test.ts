/** The same keys do the same things in every editor with a client, on lines whose columns are hard to count. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PATIENTLY } from "../support/terminal.ts";
import { type Editor, openEditor, WITH_CLIENT } from "./editor.ts";

const EMOJI = '"é中😀😀"';

const SHAPES = `class Circle:
    """A round shape."""

    def scale(self, factor, *, around=None):
        """Make it larger.

        Args:
            factor (float): How many times as large.
            around (tuple): The point that stays.
        """

    def area(self):
        """The space inside."""


PREFIX = ${EMOJI}; unit_circle = Circle()
`;

const MAIN = `from shapes import Circle, unit_circle

label = ${EMOJI}; ring = Circle(); ring.scale(2)
print(${EMOJI}, unit_circle, label)
`;

const files = { "main.py": MAIN, "shapes.py": SHAPES };
const UNDER_CURSOR = "[expand('%:t'), strpart(getline('.'), col('.') - 1)]";
const MENU = "map(complete_info().items, 'v:val.word')";

/** Goes through the list that a key has filled, wherever the client puts it. */
const listed = (editor: Editor) =>
  editor.soon(
    'join(map(getqflist() + getloclist(0), \'bufname(v:val.bufnr) . ":" . v:val.lnum . " " . v:val.text\') + (&previewwindow ? getline(1, \'$\') : []), "\\n")',
  );

describe.for(WITH_CLIENT)("%s", (kind) => {
  test("starts one server, and goes to definitions, hovers and lists references", async (context) => {
    const editor = await openEditor(context, kind, { files });
    await editor.isServed();

    await editor.goTo("scale(");
    editor.keys("K");
    await editor.shows(/scale\([\s\S]*Make it larger[\s\S]*How many times as large/);
    expect(editor.screen()).not.toMatch(/```|Press ENTER/);

    await editor.goTo("unit_circle, label");
    editor.keys("gd");
    await editor.soon(UNDER_CURSOR).toEqual(["shapes.py", "unit_circle = Circle()"]);

    editor.keys("grr");
    await listed(editor).toMatch(/main\.py:4/);
    expect(await editor.servers()).toHaveLength(1);
  });

  test("completes as you type, with documentation, and shows the signature", async (context) => {
    const editor = await openEditor(context, kind, { files });
    await editor.isServed();

    editor.keys(`Goprint(${EMOJI}, ring.`);
    await editor.soon(MENU).toEqual(expect.arrayContaining(["area", "scale"]));
    expect(await editor.value("getline('.')")).toBe(`print(${EMOJI}, ring.`);
    editor.keys("sc");
    await editor.soon("getline('.')").toMatch(/sc$/);
    editor.keys("<Tab>");
    await editor.shows("Make it larger");

    editor.keys("(");
    await editor.shows(/scale\(factor.*\n.*How many times as large/);
    editor.keys("2, around=");
    await editor.shows("The point that stays");
    editor.keys("1))<Escape>");
    await editor.soon("getline('.')").toBe(`print(${EMOJI}, ring.scale(2, around=1))`);
    await expect.poll(editor.screen, PATIENTLY).not.toMatch("factor");
  });

  test("a completed name brings its import", async (context) => {
    const editor = await openEditor(context, kind, { files, before: ["let g:pylair_autocomplete = 0"] });
    await editor.isServed();
    editor.keys("GoOrderedDic<C-x><C-o>");
    await editor.soon(MENU).toContain("OrderedDict");
    editor.keys("<C-n>()<Escape>");
    await editor
      .soon("getline(1, '$')")
      .toContainEqual(expect.stringMatching(/^from \w+ import OrderedDict$/));
    await editor.soon("getline('.')").toBe("OrderedDict()");
  });

  test("renames across files", async (context) => {
    const editor = await openEditor(context, kind, { files });
    await editor.isServed();
    await editor.goTo("unit_circle, label");
    editor.keys("grn");
    await editor.shows(/new name/i);
    editor.keys("<C-u>disc<Enter>");
    await editor.hasText(MAIN.replaceAll("unit_circle", "disc"));
    editor.keys(":wall<Enter>");
    const shapes = () => readFileSync(join(editor.project, "shapes.py"), "utf8");
    await expect.poll(shapes, PATIENTLY).toBe(SHAPES.replace("unit_circle", "disc"));
  });

  test("extracts a selection, and shows a call's signature and a value's type on request", async (context) => {
    const editor = await openEditor(context, kind, {
      files: {
        "main.py": `from shapes import unit_circle\n\nunit_circle.scale(${EMOJI}, around=40 + 2)\n`,
        "shapes.py": SHAPES,
      },
    });
    await editor.isServed();
    await editor.goTo("40");
    editor.keys("gK");
    await editor.shows("The point that stays");

    editor.keys("vf2gra");
    await editor.shows(/extract.*variable/i);
    const number = /(\d)\W+Extract.*variable/i.exec(editor.screen())?.[1];
    editor.keys(`${number}<Enter>`);
    await editor
      .soon("getline(3, 4)")
      .toEqual(["extracted = 40 + 2", `unit_circle.scale(${EMOJI}, around=extracted)`]);

    await editor.goTo("unit_circle.");
    editor.keys("grt");
    await editor.soon(UNDER_CURSOR).toEqual(["shapes.py", "Circle:"]);
  });

  test("lists a withheld action last with its reason, and does not apply it", async (context) => {
    const text = "import sys\nimport os\n\n\ndef last(items):\n    return items and items.pop()\n";
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    await editor.isServed();
    await editor.goTo("items.pop");
    editor.keys("vf)gra");
    await editor.shows(/Organize imports.*Extract variable \(not available: .*exactly once/s);
    editor.keys(`${/(\d+)\W+Extract variable/.exec(editor.screen())?.[1]}<Enter>`);
    await editor.soon("execute('messages')").toMatch(/nothing changed: .*exactly once/);
    expect(await editor.text()).toBe(text);
  });

  test("lists the project's symbols and the file's", async (context) => {
    const editor = await openEditor(context, kind, { files });
    await editor.isServed();
    editor.keys("grsunitcir<Enter>");
    await listed(editor).toMatch(/shapes\.py:16.*unit_circle/);
    editor.keys(":cclose | pclose | edit main.py<Enter>gO");
    await listed(editor).toMatch(/main\.py:3 .*ring/);
  });

  test("marks exactly what a finding is about, goes to it, and offers a fix", async (context) => {
    const text = `"""Doc."""\n\nprint(${EMOJI}, getcwd(), 1)\n`;
    const editor = await openEditor(context, kind, {
      files: { "main.py": text, ".pylair.toml": "[lint.pylint]\nenable = false\n" },
    });
    const marked = kind.startsWith("Neovim")
      ? "luaeval('vim.tbl_map(function(d) return { d.lnum + 1, d.col + 1, d.end_col - d.col } end, vim.diagnostic.get(0))')"
      : kind === "Vim with ALE"
        ? "map(filter(getmatches(), 'v:val.group =~# \"^ALE\"'), 'v:val.pos1')"
        : "map(filter(prop_list(3), 'v:val.type =~# \"diagnostic\"'), '[3, v:val.col, v:val.length]')";
    await editor.soon(marked).toEqual([[3, Buffer.byteLength(`print(${EMOJI}, `) + 1, "getcwd".length]]);

    editor.keys("gg]d");
    await editor.soon(UNDER_CURSOR).toEqual(["main.py", "getcwd(), 1)"]);
    await editor.shows(/undefined name 'getcwd'/);
    editor.keys("gra");
    await editor.shows(/import.*(getcwd|os)/i);
    editor.keys("1<Enter>");
    await editor.soon("getline(1, '$')").toContain("from os import getcwd");
  });
});
