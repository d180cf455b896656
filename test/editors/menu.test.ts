/** The menu that opens as you type: what it shows, and that it changes nothing unless something is chosen. */
import { describe, expect, test } from "vitest";
import { openEditor, WITH_CLIENT } from "./editor.ts";

const files = { "main.py": 'import logging\nimport os\n\ncfg = {"host": 1, "port": 2}\n' };
const ADDED = "getline(5, '$')";
const IMPORTS = "filter(getline(1, '$'), 'v:val =~# \"import.*defaultdict\"')";

describe.for(WITH_CLIENT)("%s", (kind) => {
  test.for([
    ["no mapping", "", ""],
    [
      "a mapping that takes any menu for a choice",
      'inoremap <expr> <CR> pumvisible() ? "\\<C-Y>" : "\\<CR>"',
      "",
    ],
    ["a mapping of the buffer that adds text", "inoremap <buffer> <CR> ;<CR>", ";"],
  ])("Enter with nothing chosen is a new line, under %s", async ([, mapping, added], context) => {
    const editor = await openEditor(context, kind, { files });
    await editor.value(`execute(${JSON.stringify(mapping)})`);
    const mapped = await editor.value("maparg('<CR>', 'i')");
    editor.keys("Goimport js");
    await editor.menu().toContain("json");
    await editor.run("on<Enter>import sys<Escape>");
    expect(await editor.value(ADDED)).toEqual([`import json${added}`, "import sys"]);
    expect(await editor.value("maparg('<CR>', 'i')")).toBe(mapped);
  });

  test("shows what the server matched, also after a typo, for keys and for imports", async (context) => {
    const editor = await openEditor(context, kind, { files });
    editor.keys("Gologging.");
    await editor.menu().toContain("info");
    editor.keys("gL");
    await editor.menu().toSatisfy((words) => words[0] === "getLogger");
    editor.keys("<Enter>os.gcw");
    await editor.menu().toContain("getcwd");
    editor.keys("qq");
    await editor.menu().toEqual([]);
    editor.keys("<BSpace><BSpace>");
    await editor.menu().toContain("getcwd");
    editor.keys('<Enter>cfg["');
    await editor.menu().toEqual(['host"', 'port"']);
    editor.keys("<Tab>]<Enter>from json import ");
    await editor.menu().toContain("dumps");
    await editor.run("<Escape>");
    expect(await editor.value(ADDED)).toEqual(["logging.gL", "os.gcw", 'cfg["host"]', "from json import "]);
  });

  test("a completion is the same in a macro and when repeated", async (context) => {
    const editor = await openEditor(context, kind, { files });
    await editor.isServed();
    await editor.run("Gqqoos.getc<Tab>()<Escape>q2@q.");
    expect(await editor.value(ADDED)).toEqual(Array(4).fill("os.getcwd()"));
    expect(await editor.value("@q")).toMatch(/^oos\.getc\t\(\)\W/);
  });

  test("an import comes with a word that stays, and one undo takes both", async (context) => {
    const editor = await openEditor(context, kind, { files });
    editor.keys("Godefaultd");
    await editor.menu().toContain("defaultdict");
    await editor.run("<Tab><C-w>1<Escape>");
    expect(await editor.text()).toBe(`${files["main.py"]}1\n`);

    editor.keys("ox = defaultd");
    await editor.menu().toContain("defaultdict");
    editor.keys("<Tab>(");
    await editor.soon(IMPORTS).toHaveLength(1);
    await editor.run("list)<Escape>");
    expect(await editor.value("getline('$')")).toBe("x = defaultdict(list)");
    await editor.run("u");
    expect(await editor.text()).toBe(`${files["main.py"]}1\n`);
  });

  test.for([
    ["ends without a line break", "x = 1", "o<Escape>ggO"],
    ["has been emptied", "\nx = 1\n", "Gddi"],
  ])("an import comes also in a file that %s", async ([, text, keys], context) => {
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    await editor.isServed();
    await editor.run(keys.slice(0, -1));
    editor.keys(`${keys.at(-1)}defaultd`);
    await editor.menu().toContain("defaultdict");
    editor.keys("<Tab>(");
    await editor.soon(IMPORTS).toHaveLength(1);
  });

  test("an override gets its decorator, and the typing goes on behind it", async (context) => {
    const text = "class A:\n    @classmethod\n    def build(cls): ...\n\n\nclass B(A):\n";
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    editor.keys("Godef bui");
    await editor.menu().toContain("build(cls):");
    editor.keys("<Tab> ");
    await editor.soon("line('$')").toBe(8);
    await editor.run("...<Escape>");
    expect(await editor.text()).toBe(`${text}    @classmethod\n    def build(cls): ...\n`);
  });
});

test("in Neovim 0.11, CTRL-Y puts in a call's arguments, and Tab goes through them", async (context) => {
  const text = "def mix(first, second): ...\n";
  const editor = await openEditor(context, "Neovim 0.11", { files: { "main.py": text } });
  editor.keys("omi");
  await editor.menu().toContain("mix");
  editor.keys("<Tab><C-y>");
  await editor.soon("[getline('.'), mode()]").toEqual(["mix(first, second)", "s"]);
  editor.keys("1<Tab>");
  await editor.soon("[getline('.'), mode()]").toEqual(["mix(1, second)", "s"]);
  await editor.run("2<Tab> + 3<Escape>");
  expect(await editor.text()).toBe(`${text}mix(1, 2) + 3\n`);
});
