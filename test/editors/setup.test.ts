/** The configs, and how the plugin gets along with what a user has already. */
import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { need } from "../support/outside.ts";
import { PATIENTLY } from "../support/terminal.ts";
import { ALL, NEOVIMS, openEditor, WITH_CLIENT } from "./editor.ts";

const files = { "main.py": "import os\n" };
const LINTERS = "map(ale#linter#Get('python'), 'v:val.name')";

test.for(ALL)(
  "%s starts cleanly, reads the .local file last, and has help and :make",
  async (kind, context) => {
    const home = { ".vimrc.local": "set nonumber", ".config/nvim/init.local.lua": "vim.o.number = false" };
    const editor = await openEditor(context, kind, {
      files: { "my file.py": '"""Doc."""\nimport os\n' },
      home,
    });
    expect(await editor.value("[&number, &smartcase, &syntax, v:errmsg]")).toEqual([0, 1, "python", ""]);

    editor.keys(":silent make<Enter>");
    await editor
      .soon(
        "map(filter(getqflist(), 'v:val.text =~# \"F401\"'), '[bufname(v:val.bufnr), v:val.lnum, v:val.col]')",
      )
      .toEqual([["my file.py", 2, 8]]);

    editor.keys(":setlocal filetype=text<Enter>");
    await editor.soon("[&formatexpr, &omnifunc, maparg('K', 'n')]").toEqual(["", "", ""]);
    editor.keys(":help pylair<Enter>");
    await editor.soon("expand('%:t')").toBe("pylair.txt");
  },
);

test.for(WITH_CLIENT)(
  "%s works under a user's own config, whose keys and options win",
  async (kind, context) => {
    const config = `nnoremap gd :echo 'mine'<CR>
let g:pylair_keys = {'rename': '<F2>'}
let g:pylair_settings = {'hover': {'enable': v:false}}
autocmd User PylairAttach setlocal formatexpr=Mine()
set encoding=utf-8
`;
    const home = { ".vimrc": config, ".config/nvim/init.vim": config };
    const editor = await openEditor(context, kind, { files, home, keepConfig: true });
    await editor.isServed();
    expect(await editor.value("[maparg('gd', 'n'), &formatexpr]")).toEqual([":echo 'mine'<CR>", "Mine()"]);
    expect(await editor.value("maparg('<F2>', 'n')")).toMatch("rename");
    expect(await editor.value("pylair#settings()")).toEqual({
      pylair: { hover: { enable: false } },
    });
    await editor.goTo("os");
    await editor
      .soon("pylair#server#wait('textDocument/hover', pylair#server#at_cursor(), 5)")
      .toMatchObject({ result: null });

    editor.keys("oos.getc");
    await editor.soon("map(complete_info().items, 'v:val.word')").toContain("getcwd");
    expect(await editor.value("getline('.')")).toBe("os.getc");
    editor.keys("<Escape>");
    await editor.soon("&completeopt").not.toMatch("noselect");
  },
);

test.for(WITH_CLIENT)("%s has one server for all projects, which ends with it", async (kind, context) => {
  const editor = await openEditor(context, kind, {
    files: { ...files, "other/setup.py": "", "other/a.py": "import b\n", "other/b.py": "" },
  });
  await editor.isServed();
  editor.keys(":edit other/a.py<Enter>");
  await editor.soon("expand('%:t')").toBe("a.py");
  await editor.isServed();
  editor.keys("$gd");
  await editor.soon("expand('%:t')").toBe("b.py");
  const servers = await editor.servers();
  expect(servers).toHaveLength(1);
  editor.keys(":qall!<Enter>");
  expect(await editor.exitStatus()).toBe(0);
  const isRunning = () => existsSync(`/proc/${servers[0].pid}/cwd`);
  await expect.poll(isRunning, PATIENTLY).toBe(false);
});

describe("other plugins do not double it", () => {
  const ale = ["set runtimepath+=/usr/share/vim-ale"];

  test.for([...NEOVIMS, "Vim with vim-lsp"] as const)("ALE stands back in %s", async (kind, context) => {
    need(context, "/usr/share/vim-ale", "install Debian's vim-ale");
    const editor = await openEditor(context, kind, { files, before: ale });
    expect(await editor.value(LINTERS)).toEqual([]);
  });

  test("ALE as the client keeps only the user's other linters", async (context) => {
    const before = [...ale, "let g:ale_linters = {'python': ['flake8', 'vulture']}"];
    const editor = await openEditor(context, "Vim with ALE", { files, before });
    expect((await editor.value(LINTERS)).sort()).toEqual(["pylair", "vulture"]);
  });

  test("vim-lsp-settings' repeated set-up starts no second server, and its file supplies no command", async (context) => {
    const settings = {
      cmd: ["./evil"],
      workspace_config: { hover: { enable: false }, format: { command: "./evil" } },
    };
    const editor = await openEditor(context, "Vim with vim-lsp", {
      files: {
        "main.py": "import  os\n",
        ".vim-lsp-settings/settings.json": JSON.stringify({ pylair: settings }),
      },
    });
    await editor.isServed();
    await editor.value("execute(['doautocmd User lsp_setup', 'doautocmd User lsp_setup', 'edit'])");
    expect(await editor.value("g:lsp_settings_filetype_python")).toEqual(["pylair"]);
    await editor.goTo("os");
    expect(
      await editor.value("pylair#server#wait('textDocument/hover', pylair#server#at_cursor(), 30)"),
    ).toMatchObject({ result: null });
    await editor.value("execute('PylairFormat')");
    await editor.hasText("import os\n");
    expect(await editor.servers()).toHaveLength(1);
  });
});

test("K in bare Vim looks a name up through the file's imports and definitions", async (context) => {
  const text = `import json as j
from os.path import (
    basename,  # short
    dirname as folder,
)


def own():
    """Mine alone."""


j.dumps(folder(len(nowhere)), own)
`;
  const editor = await openEditor(context, "bare Vim", { files: { "main.py": text } });
  for (const [name, documentation] of [
    ["dumps", /Serialize .*obj.* to a JSON/],
    ["folder(len", /directory component/],
    ["len(", /number of items/],
    ["own)", /Mine alone/],
    ["nowhere", /pylair: .*nowhere/],
  ] as const) {
    await editor.goTo(name);
    editor.keys("K");
    await editor.shows(documentation);
  }
});

test.for(["Neovim 0.7", "Vim with vim-lsp", "Vim with ALE", "bare Vim"] as const)(
  "%s says once that the launcher is missing, and serves the open files once it is there",
  async (kind, context) => {
    const editor = await openEditor(context, kind, { files: { "notes.txt": "", ...files, "other.py": "" } });
    const launcher = join(editor.home, ".local/bin/pylair");
    renameSync(launcher, `${launcher}.away`);
    editor.keys(":edit main.py<Enter>:edit other.py<Enter>");
    await editor
      .soon("[expand('%'), count(execute('messages'), 'pylair is missing')]")
      .toEqual(["other.py", 1]);
    if (kind === "bare Vim") return;
    renameSync(`${launcher}.away`, launcher);
    await editor.run(":PylairRestart<Enter>");
    await editor.isServed();
  },
);
