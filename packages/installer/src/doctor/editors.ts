/** Opens a Python file in each editor, under the user's own config, and sees whether a server answers for it. */
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Variables } from "@pylair/project";
import { runProcess } from "@pylair/runtime";
import { shell } from "../apply/shelljs.ts";
import { EDITOR_NAMES, EDITORS, type Editor, findProgram, nvimName } from "../editors.ts";
import { placesOf, shorten } from "../places.ts";
import { installCommand } from "../plan/install-command.ts";
import { expandPlace } from "../plan/manifest.ts";
import type { Choices } from "../record/record.ts";
import { note, ok, problem, type Result } from "./checkup.ts";

const PATIENCE_MS = 60_000;
const HEADLESS: Readonly<Record<Editor, string>> = { vim: "--not-a-term", nvim: "--headless" };

/** Writes one word, on which `checkEditor` acts. It cannot be part of the plugin, which may be what is missing. */
const EXAMINATION = `
function! s:state() abort
  if exists('b:pylair_connected')
    let reply = pylair#server#wait('textDocument/hover', pylair#server#at_cursor(), 30)
    return has_key(reply, 'error') ? 'silent' : pylair#client()
  elseif has('nvim-0.11') && luaeval('vim.wait(5000, function() return #vim.lsp.get_clients({ bufnr = 0, name = "pylair" }) > 0 end)')
    return 'server-alone'
  elseif !empty(get(g:, 'pylair_disable'))
    return exists('g:did_coc_loaded') ? 'coc' : 'disabled'
  elseif !exists('g:loaded_pylair')
    return has('nvim-0.7') || (!has('nvim') && v:version >= 802) ? 'absent' : 'old'
  elseif &filetype !~# '^python'
    return 'no-filetype'
  endif
  return pylair#client() !=# 'bare' ? 'silent' : get(g:, 'pylair_client', '') ==# 'bare' ? 'bare-by-choice' : 'bare'
endfunction
call writefile([s:state()], $PYLAIR_ANSWER)
`;

async function stateOf(editor: Editor, command: string, env: Variables): Promise<string | undefined> {
  const folder = mkdtempSync(join(tmpdir(), "pylair-doctor-"));
  const [script, answer] = [join(folder, "examine.vim"), join(folder, "answer")];
  try {
    writeFileSync(script, EXAMINATION);
    const args = [
      HEADLESS[editor],
      "-n",
      "-i",
      "NONE",
      "-S",
      script,
      "-c",
      "qall!",
      join(folder, "doctor.py"),
    ];
    const request = { command, args, env: { ...env, PYLAIR_ANSWER: answer }, timeoutMs: PATIENCE_MS };
    // An error in the user's config makes Vim wait for Enter.
    await runProcess({ ...request, input: "\r".repeat(9) }).catch(() => undefined);
    return existsSync(answer) ? readFileSync(answer, "utf8").trim() : undefined;
  } finally {
    shell((sh) => sh.rm("-rf", folder));
  }
}

function loaderOf(editor: Editor, env: Variables): string {
  const place = editor === "vim" ? "{vim}/plugin/pylair.vim" : "{nvim-data}/site/plugin/pylair.vim";
  return shorten(expandPlace(place, env, [nvimName(env)])[0] ?? place, placesOf(env).home);
}

async function checkEditor(editor: Editor, env: Variables, choices: Choices | undefined): Promise<Result> {
  const setUp = `run "${installCommand(choices, { editor, extras: editor === "vim" ? ["vim-lsp"] : [] })}"`;
  const command = findProgram(editor, env);
  if (command === undefined)
    return note(`${EDITOR_NAMES[editor]} is not on PATH`, `to use it, install it and ${setUp}`);
  const about = await runProcess({ command, args: ["--version"], env, timeoutMs: PATIENCE_MS }).catch(
    () => undefined,
  );
  const name = `${EDITOR_NAMES[editor]} ${/\d+\.\d+[.\d]*/.exec(about?.stdout ?? "")?.[0] ?? "?"}`;
  const getVimLsp = `for all features, run "${installCommand(choices, { extras: ["vim-lsp"] })}" with a network: it fetches vim-lsp`;
  const noClient = `${name} has no LSP client, so only gq, K and :make work`;
  const state = await stateOf(editor, command, env);
  if (!choices?.editors.includes(editor) && (state === "absent" || state === "old")) {
    return note(`${name} is not set up`, `to use it, ${setUp}`);
  }
  switch (state) {
    case "nvim":
      return ok(`${name}, through its own client`);
    case "server-alone":
      return ok(`${name}, through its own client, without pylair's plugin`);
    case "lsp":
      return ok(`${name}, through vim-lsp`);
    case "ale":
      return note(`${name}, through ALE`, getVimLsp);
    case "coc":
      return note(`${name} leaves Python to coc.nvim`, "see :CocList services for pylair");
    case "bare-by-choice":
      return note(noClient, `remove g:pylair_client from your config and, ${getVimLsp}`);
    case "bare":
      return problem(noClient, getVimLsp);
    case "disabled":
      return problem(`${name} gives a Python buffer no client`, "remove g:pylair_disable from your config");
    case "no-filetype":
      return problem(
        `${name} does not recognise Python files`,
        'add "filetype plugin indent on" to your config',
      );
    case "silent":
      return problem(
        `${name} loads pylair's plugin, but no server answers`,
        `open a Python file in "${editor}" and look at :messages`,
      );
    case "old":
      return problem(`${name} is too old`, "pylair needs Vim 8.2 or Neovim 0.7");
    case "absent":
      return problem(
        `${name} does not load pylair's plugin`,
        `run "pylair reload". If your config switches 'loadplugins' off or replaces 'runtimepath', add "source ${loaderOf(editor, env)}" to its end`,
      );
    default:
      return problem(`${name} does not start cleanly`, `run "${editor}" and look at :messages`);
  }
}

export function checkEditors(env: Variables, choices: Choices | undefined): Promise<Result[]> {
  return Promise.all(EDITORS.map((editor) => checkEditor(editor, env, choices)));
}
