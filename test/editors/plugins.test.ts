/** The ways to load pylair, and the plugins that people run beside it. Those come from checkouts in `PLUGINS_DIR`. */
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, type TestContext, test } from "vitest";
import { repository } from "../support/outside.ts";
import { type Editor, NEOVIMS, openEditor, WITH_CLIENT } from "./editor.ts";

const files = { "main.py": "def mix(first, second): ...\n", "other/setup.py": "", "other/a.py": "" };
const CLIENTS = "luaeval('#vim.lsp.get_clients()')";

/** No registry ships these, so their absence is no failure even in CI. */
function checkout(context: TestContext, name: string) {
  const path = join(process.env.PLUGINS_DIR ?? "/none", name);
  if (!existsSync(path)) context.skip(`set PLUGINS_DIR to a folder with a checkout of ${name}`);
  return path;
}

const lazyConfig = (context: TestContext, specs: string, more = "") => `
vim.opt.rtp:prepend("${checkout(context, "lazy.nvim")}")
require("lazy").setup({ ${specs} }, { install = { missing = false }, rocks = { enabled = false } })
${more}`;

const underOwnLua = (context: TestContext, config: string, more = {}) =>
  openEditor(context, "Neovim 0.11", {
    files,
    home: { ".config/nvim/init.lua": config },
    keepConfig: true,
    ...more,
  });

/** Leaves only the launcher, as for somebody whose plugin manager is to do the loading. */
const withoutLinks = (home: string) => {
  for (const path of [".local/share/nvim/site", ".vim"]) rmSync(join(home, path), { recursive: true });
};

async function worksWhole(editor: Editor) {
  await editor.isServed();
  editor.keys("omi");
  await editor.menu().toContain("mix");
  await editor.run("<Escape>u:edit other/a.py<Enter>");
  await editor.isServed();
  expect(await editor.servers()).toHaveLength(1);
  await editor.run(":help pylair<Enter>");
  expect(await editor.value("expand('%:t')")).toBe("pylair.txt");
  expect(await editor.value("execute('messages')")).not.toMatch("Error");
}

describe("loads", () => {
  test.for([...NEOVIMS, "Vim with vim-lsp"] as const)(
    "in %s whatever 'packpath' is",
    async (kind, context) => {
      const config = "set encoding=utf-8 packpath=$VIMRUNTIME\n";
      const home = { ".vimrc": config, ".config/nvim/init.vim": config };
      await worksWhole(await openEditor(context, kind, { files, home, keepConfig: true }));
    },
  );

  test("under lazy.nvim with no edit to the config", async (context) => {
    await worksWhole(await underOwnLua(context, lazyConfig(context, "")));
  });

  test.for(["lazy = false", 'ft = "python"', 'event = "VeryLazy"'])(
    "as a spec of lazy.nvim with %s",
    async (when, context) => {
      const config = lazyConfig(context, `{ dir = "${repository}", ${when} }`);
      const editor = await underOwnLua(context, config, { prepare: withoutLinks });
      await editor.soon("exists('b:pylair_connected')").toBe(1);
      await worksWhole(editor);
    },
  );

  describe.for(WITH_CLIENT)("in %s under vim-plug", (kind) => {
    test.for(["with no edit to the config", "as a plugin"])("%s", async (route, context) => {
      const isPlugin = route === "as a plugin";
      const config = `set encoding=utf-8
source ${checkout(context, "vim-plug")}/plug.vim
silent! call plug#begin()
${isPlugin ? `Plug '${repository}'` : ""}
call plug#end()
`;
      const home = { ".vimrc": config, ".config/nvim/init.vim": config };
      const prepare = isPlugin ? withoutLinks : undefined;
      await worksWhole(await openEditor(context, kind, { files, home, keepConfig: true, prepare }));
    });
  });

  test("as a server alone, through vim.lsp.enable", async (context) => {
    const editor = await underOwnLua(context, 'vim.g.pylair_disable = true\nvim.lsp.enable("pylair")');
    await editor.soon(CLIENTS).toBe(1);
    await editor.run(":edit other/a.py<Enter>");
    await editor.soon("luaeval('#vim.lsp.get_clients({ bufnr = 0 })')").toBe(1);
    expect(await editor.value(`[${CLIENTS}, maparg('gd', 'n')]`)).toEqual([1, ""]);
  });

  test("once, with the user's additions, when vim.lsp.enable is used as well", async (context) => {
    const editor = await underOwnLua(
      context,
      `vim.lsp.config("pylair", { on_attach = function() vim.b.mine = 1 end })\nvim.lsp.enable("pylair")`,
    );
    await editor.soon("get(b:, 'mine')").toBe(1);
    await worksWhole(editor);
    expect(await editor.value(CLIENTS)).toBe(1);
  });

  test("once, when all three routes are used under lazy.nvim", async (context) => {
    const config = lazyConfig(context, `{ dir = "${repository}" }`, 'vim.lsp.enable("pylair")');
    await worksWhole(await underOwnLua(context, config));
  });
});

describe("a call comes with its arguments and one signature", () => {
  const SIGNATURES =
    "len(filter(nvim_list_wins(), {_, id -> nvim_win_get_config(id).relative != '' && join(getbufline(winbufnr(id), 1, '$')) =~# 'mix(first'}))";

  async function completesCall(editor: Editor, isLoaded: string, isMenuOpen: string) {
    await editor.isServed();
    editor.keys("o");
    await editor.soon(`[mode(), luaeval('${isLoaded}')]`).toEqual(["i", true]);
    editor.keys("mi");
    await editor.soon(`luaeval('${isMenuOpen}')`).toBe(true);
    await editor.shows(/mix.*Function/);
    expect(await editor.value("pumvisible()")).toBe(0);
    editor.keys("<C-y>");
    await editor.soon("[getline('.'), mode()]").toEqual(["mix(first, second)", "s"]);
    editor.keys("1,");
    await editor.soon("getline('.')").toBe("mix(1,, second)");
    // By the time of this answer, our own request for the signature has been answered too.
    await editor.soon(SIGNATURES).toBeGreaterThan(0);
    await editor.isServed();
    expect(await editor.value(SIGNATURES)).toBe(1);
  }

  test.for([true, false])("in blink.cmp, whose own signature is %s", async (enabled, context) => {
    const options = `{ fuzzy = { implementation = "lua" }, signature = { enabled = ${enabled} }, sources = { default = { "lsp" } }, completion = { menu = { draw = { columns = { { "label", "kind", gap = 1 } } } } } }`;
    const spec = `{ dir = "${checkout(context, "blink.cmp")}", event = "InsertEnter", opts = ${options} }`;
    const editor = await underOwnLua(context, lazyConfig(context, spec));
    await completesCall(
      editor,
      'package.loaded["blink.cmp.completion"] ~= nil',
      'require("blink.cmp").is_menu_visible()',
    );
  });

  test("in nvim-cmp", async (context) => {
    const specs = ["nvim-cmp", "cmp-nvim-lsp"].map((name) => `{ dir = "${checkout(context, name)}" }`);
    const setUp = `local cmp = require("cmp")
cmp.setup({ sources = { { name = "nvim_lsp" } }, mapping = { ["<C-y>"] = cmp.mapping.confirm({ select = true }) } })`;
    const editor = await underOwnLua(context, lazyConfig(context, specs.join(), setUp));
    await completesCall(editor, '#require("cmp").get_registered_sources() > 0', 'require("cmp").visible()');
  });
});

test.for(WITH_CLIENT)("in %s, endwise adds its line after an open menu", async (kind, context) => {
  const before = [`set runtimepath+=${checkout(context, "vim-endwise")}`];
  const editor = await openEditor(context, kind, { files, before });
  await editor.run(
    ":let [b:endwise_addition, b:endwise_words, b:endwise_syngroups] = ['done', 'with', 'pythonStatement']<Enter>",
  );
  editor.keys("owith mi");
  await editor.menu().toContain("mix");
  await editor.run("x<Enter>pass<Escape>");
  expect(await editor.value("getline(2, '$')")).toEqual(["with mix", "pass", "done"]);
});
