/** When the server has another text, dies, or has something to say, and when a buffer has no name. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PATIENTLY } from "../support/terminal.ts";
import { type Editor, NEOVIMS, openEditor, WITH_CLIENT } from "./editor.ts";

const MESSAGES = "execute('messages')";

/** Stands for any way in which a client can lose step. */
async function mislead(editor: Editor, text: string) {
  // The client has sent all of its own changes by the time that this is answered.
  await editor.isServed();
  const textDocument = { uri: await editor.value("pylair#server#uri(bufnr())"), version: 1 };
  const params = JSON.stringify({ textDocument, contentChanges: [{ text }] });
  await editor.value(`pylair#{pylair#client()}#notify('textDocument/didChange', ${params})`);
}

async function killServer(editor: Editor) {
  await expect.poll(editor.servers, PATIENTLY).toHaveLength(1);
  const [{ pid }] = await editor.servers();
  process.kill(pid, "SIGKILL");
  return pid;
}

async function hasOtherServerThan(editor: Editor, old: number) {
  const areNew = async () => (await editor.servers()).map(({ pid }) => pid !== old);
  await expect.poll(areNew, PATIENTLY).toEqual([true]);
}

describe.for(WITH_CLIENT)("%s", (kind) => {
  test("formats the text that a reload has brought", async (context) => {
    const text = "first = 1\nsecond = 2\nthird  =  3\n";
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    await editor.isServed();
    writeFileSync(join(editor.project, "main.py"), `zero = 0\n${text}`);
    await editor.run(":e<Enter>dd:e!<Enter>:PylairFormat<Enter>");
    expect(await editor.text()).toBe("zero = 0\nfirst = 1\nsecond = 2\nthird = 3\n");
  });

  test("applies no edit that was worked out on another text", async (context) => {
    const text = "value  = 1\nprint(value)\n";
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    await mislead(editor, `# more\n${text}`);
    await editor.run(":PylairFormat<Enter>");
    expect(await editor.text()).toBe("value = 1\nprint(value)\n");

    await mislead(editor, "value = 1\n\nprint(value)\n");
    editor.keys("gg0grn");
    await editor.shows("New name");
    await editor.run("<C-u>size<Enter>");
    expect(await editor.text()).toBe("size = 1\nprint(size)\n");

    editor.keys("Godefaultd");
    await editor.menu().toContain("defaultdict");
    await editor.value("setline(1, 'size = 2')");
    await editor.run("<Tab><Escape>");
    await editor.soon(MESSAGES).toMatch("the import was not added");
    expect(await editor.text()).toBe("size = 2\nprint(size)\ndefaultdict\n");

    // As when a picker stays open while the text changes.
    await editor.run(
      ":let p = pylair#edits#ask('textDocument/rename', {'textDocument': pylair#server#document().textDocument, 'position': {'line': 0, 'character': 0}, 'newName': 'n'}, 60).result<Enter>",
    );
    await editor.run('ggO"""Doc."""<Escape>:call pylair#edits#apply(p.answer, p.digests)<Enter>');
    await editor.soon(MESSAGES).toMatch("nothing was changed");
    expect(await editor.text()).toBe('"""Doc."""\nsize = 2\nprint(size)\ndefaultdict\n');
  });

  test("changes nothing in a text whose lines Python counts otherwise", async (context) => {
    const text = "a  = 1\rb  = 2\nc  = 3\n";
    const editor = await openEditor(context, kind, { files: { "main.py": text } });
    await editor.isServed();
    await editor.run(":PylairFormat<Enter>");
    await editor.soon(MESSAGES).toMatch("^M inside a line");
    expect(await editor.text()).toBe(text);
  });

  test("renames in a hidden buffer's unsaved text, under its latest name, or not at all", async (context) => {
    const files = { "a.py": "from lib import old\n", "lib.py": "old = 1\n" };
    const editor = await openEditor(context, kind, { files });
    await editor.isServed();
    await editor.run(":saveas b.py<Enter>oprint(old)<Escape>:setlocal noma | edit lib.py<Enter>");
    await editor.isServed();
    await editor.run("grn<C-u>new<Enter>");
    await editor.soon(MESSAGES).toMatch("nothing was changed: b.py cannot be modified");
    expect(await editor.text()).toBe("old = 1\n");

    await editor.run(":call setbufvar('b.py', '&ma', 1)<Enter>grn<C-u>new<Enter>:silent wall<Enter>");
    expect(
      ["a.py", "b.py", "lib.py"].map((name) => readFileSync(join(editor.project, name), "utf8")),
    ).toEqual(["from lib import new\n", "from lib import new\nprint(new)\n", "new = 1\n"]);
  });

  test("restarts a dead server for all buffers, gives up at last, and has :PylairRestart", async (context) => {
    const editor = await openEditor(context, kind, { files: { "lib.py": "", "main.py": "import lib\n" } });
    await editor.run("iunsaved = 1<Escape>:edit main.py<Enter>");
    await editor.isServed();
    await hasOtherServerThan(editor, await killServer(editor));
    await editor.isServed();
    editor.keys("olib.");
    await editor.menu().toContain("unsaved");
    await editor.run("<Escape>");

    for (let deaths = 2; deaths < 5; deaths++) {
      await hasOtherServerThan(editor, await killServer(editor));
      await editor.isServed();
    }
    await killServer(editor);
    await editor.soon(MESSAGES).toMatch("keeps stopping");
    await editor.run("ox = 1<Escape>");
    expect(await editor.servers()).toEqual([]);
    expect(await editor.value(MESSAGES)).not.toMatch(/quit with|E\d+:/);

    await editor.run(":PylairRestart<Enter>");
    await editor.isServed();
    const [{ pid }] = await editor.servers();
    await editor.run(":PylairRestart<Enter>");
    await hasOtherServerThan(editor, pid);
    await editor.isServed();
  });

  test("a long message is whole, names pylair once, and eats no key", async (context) => {
    const value = "nonsense-".repeat(5);
    const settings = `completion.guesses = "${value}"\nformat.on-save = true\n`;
    const files = { "main.py": "def (:\n", ".pylair.toml": settings };
    const editor = await openEditor(context, kind, { files });
    await editor.soon(MESSAGES).toMatch(`completion.guesses must be true or false, not "${value}"`);
    expect(await editor.value("mode(1)")).toBe("n");
    editor.keys(":w<Enter>");
    await editor.soon(MESSAGES).toMatch("not formatted");
    expect(await editor.value("mode(1)")).toBe("n");
    expect(editor.screen()).not.toMatch("Press ENTER");
    expect(await editor.value(MESSAGES)).not.toMatch(/pylair:.*pylair:/);
  });
});

test.for(NEOVIMS)(
  "%s serves buffers without a name, before and after they get one",
  async (kind, context) => {
    const editor = await openEditor(context, kind, { files: {}, args: ["-c", "setfiletype python"] });
    const findings = "luaeval('vim.tbl_map(function(d) return d.message end, vim.diagnostic.get(0))')";
    await editor.run("ifirst  = 1<Escape>:new +setfiletype\\ python<Enter>isecond = missing<Escape>");
    await editor.soon(findings).toContainEqual(expect.stringMatching("missing"));
    editor.keys("<C-w>pofir");
    await editor.menu().toContain("first");
    editor.keys("st<Escape>gd");
    await editor.soon("[bufnr(), line('.')]").toEqual([1, 1]);
    await editor.run("grn<C-u>one<Enter>:PylairFormat<Enter>");
    expect(await editor.text()).toBe("one = 1\none\n");
    expect(await editor.value("getbufline(2, 1, '$')")).toEqual(["second = missing"]);

    await editor.run(":w named.py<Enter>olost<Escape>");
    await editor.soon(findings).toContainEqual(expect.stringMatching("lost"));
    expect(await editor.value("len(filter(getbufinfo({'buflisted': 1}), 'empty(v:val.name)'))")).toBe(1);
  },
);

test("in Neovim 0.11, renaming a module moves its file", async (context) => {
  const editor = await openEditor(context, "Neovim 0.11", {
    files: { "main.py": "import old\n", "old.py": "x = 1\n" },
  });
  await editor.isServed();
  await editor.run("$grn<C-u>new<Enter>");
  expect(await editor.text()).toBe("import new\n");
  expect(readFileSync(join(editor.project, "new.py"), "utf8")).toBe("x = 1\n");
});

test.for(["Vim with vim-lsp", "Vim with ALE"] as const)(
  "%s brings findings up to date after Insert mode, also when CTRL-C ends it",
  async (kind, context) => {
    const editor = await openEditor(context, kind, { files: { "main.py": "" } });
    const errors = `${kind === "Vim with ALE" ? "ale#statusline#Count(bufnr())" : "lsp#get_buffer_diagnostics_counts()"}.error`;
    await editor.isServed();
    editor.keys("ix = (");
    await editor.hasText("x = (\n");
    // This is answered once the check has ended.
    await editor.value("pylair#server#wait('textDocument/diagnostic', pylair#server#document(), 60)");
    await editor.isServed();
    expect(await editor.value(errors)).toBe(0);
    editor.keys("<C-c>");
    await editor.soon(errors).toBeGreaterThan(0);
  },
);

test("vim-lsp asks for folds only where a window uses them", async (context) => {
  const editor = await openEditor(context, "Vim with vim-lsp", { files: { "main.py": "x = 1\n" } });
  await editor.isServed();
  await editor.isServed();
  expect(await editor.value("lsp#capabilities#has_folding_range_provider('pylair')")).toBe(0);
  await editor.run(":setlocal foldmethod=expr foldlevel=9 foldexpr=lsp#ui#vim#folding#foldexpr()<Enter>");
  await editor.run("oif x:<Enter>x = 2<Enter>x = 3<Escape>");
  await editor.soon("[foldlevel(1), foldlevel(3)]").toEqual([0, 1]);
});
