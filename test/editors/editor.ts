/** Drives real editors, installed into a scratch home, with real keys in a real terminal. */
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { install } from "@pylair/installer";
import { expect, onTestFinished, type TestContext } from "vitest";
import { currentTool, need, pylair, repository } from "../support/outside.ts";
import { type Files, scratchEnv, scratchFolder, writeFiles } from "../support/scratch.ts";
import { killTree, onPath, openTerminal, PATIENTLY, processTree } from "../support/terminal.ts";

export const NEOVIMS = ["Neovim 0.7", "Neovim 0.11"] as const;
export const WITH_CLIENT = [...NEOVIMS, "Vim with vim-lsp", "Vim with ALE"] as const;
export const ALL = [...WITH_CLIENT, "bare Vim"] as const;
export type Kind = (typeof ALL)[number];

const REMOTE = ["--cmd", `source ${join(import.meta.dirname, "remote.vim")}`];

function programOf(context: TestContext, kind: Kind) {
  if (kind === "Neovim 0.11") return need(context, currentTool("nvim"), "run npm test, which installs it");
  if (kind === "Neovim 0.7") {
    const program = need(context, onPath("nvim"), "install Debian's neovim");
    const isOld = execFileSync(program, ["--version"], { encoding: "utf8" }).startsWith("NVIM v0.7");
    return need(context, isOld ? program : undefined, "install Debian 12's neovim, which is 0.7");
  }
  if (kind === "Vim with ALE") need(context, "/usr/share/vim-ale", "install Debian's vim-ale");
  // No registry ships vim-lsp, so its absence is no failure even in CI.
  if (kind === "Vim with vim-lsp" && !process.env.VIM_LSP_DIR) {
    context.skip("set VIM_LSP_DIR to a checkout of vim-lsp");
  }
  return need(context, onPath("vim"), "install vim");
}

/** Evaluates Vim script in the editor that was started with `REMOTE` and this folder. */
function remoteAt(folder: string, whenStuck: () => string) {
  const value = async (expression: string) => {
    writeFileSync(join(folder, "draft"), expression);
    renameSync(join(folder, "draft"), join(folder, "question"));
    const deadline = Date.now() + PATIENTLY.timeout;
    while (!existsSync(join(folder, "answer"))) {
      if (Date.now() > deadline) throw new Error(`No answer to ${expression}\n${whenStuck()}`);
      await sleep(10);
    }
    const answer = JSON.parse(readFileSync(join(folder, "answer"), "utf8"));
    rmSync(join(folder, "answer"));
    if ("error" in answer) throw new Error(answer.error);
    return answer.value;
  };
  return {
    value,
    /** An expectation that is tried until it holds. */
    soon: (expression: string) => expect.poll(() => value(expression), PATIENTLY),
  };
}

export function openHeadless(program: string, file: string, env: NodeJS.ProcessEnv) {
  const folder = scratchFolder();
  const editor = spawn(program, ["--headless", "-n", ...REMOTE, file], {
    env: { ...env, PYLAIR_TEST_REMOTE: folder },
  });
  onTestFinished(() => killTree(editor.pid));
  let said = "";
  editor.stderr.on("data", (chunk) => {
    said += chunk;
  });
  const remote = remoteAt(folder, () => said);
  return { ...remote, keys: (keys: string) => remote.value(`nvim_input(${JSON.stringify(keys)})`) };
}

interface Options {
  /** The project. The first of them is opened. */
  files: Files;
  home?: Files;
  keepConfig?: boolean;
  /** Ex commands to run before any config. */
  before?: string[];
  /** What the editor is started with, in place of the first file. */
  args?: string[];
  /** Changes the home folder after the install. */
  prepare?: (home: string) => void;
}

export async function openEditor(context: TestContext, kind: Kind, options: Options) {
  const program = programOf(context, kind);
  const home = scratchFolder(options.home);
  const project = join(scratchFolder(), "my prôject");
  writeFiles(project, { "pyproject.toml": "", ...options.files });
  const folder = scratchFolder();
  // The tools are the current ones, and Node is not on PATH, as when an editor starts from a desktop.
  const env = {
    ...scratchEnv(home),
    PATH: `${dirname(currentTool("python"))}:${folder}`,
    PYLAIR_TEST_REMOTE: folder,
    SHELL: "/bin/sh",
  };
  symlinkSync(onPath("tee"), join(folder, "tee"));
  need(context, currentTool("black"), "run npm test, which installs it");

  const product = { folder: dirname(dirname(pylair)), checkout: repository };
  await install({ product, env, editors: ["vim", "nvim"], extras: [], keepConfig: options.keepConfig });
  if (kind === "Vim with vim-lsp") {
    mkdirSync(join(home, ".local/share/pylair"), { recursive: true });
    symlinkSync(process.env.VIM_LSP_DIR ?? "", join(home, ".local/share/pylair/vim-lsp"));
  }

  options.prepare?.(home);

  // Without the system's packages, Vim finds no ALE.
  const before = [...(kind === "bare Vim" ? ["set packpath=~/.vim"] : []), ...(options.before ?? [])];
  const [first = ""] = Object.keys(options.files);
  const commands = before.flatMap((line) => ["--cmd", line]);
  const command = [program, "-n", ...REMOTE, ...commands, ...(options.args ?? [first])];
  const terminal = openTerminal(context, command, env, project);
  const remote = remoteAt(folder, terminal.screen);
  await remote.soon("v:vim_did_enter").toBe(1);

  /** Types keys. `<Enter>`, `<Escape>`, `<C-n>` and the like go by tmux's names. */
  const keys = (keys: string) => {
    for (const [index, part] of keys.split(/<(Enter|Escape|Tab|BSpace|C-\w)>/).entries()) {
      if (index % 2 === 1) terminal.press(part);
      else if (part !== "") terminal.type(part);
    }
  };
  let finished = 0;

  return {
    ...terminal,
    ...remote,
    home,
    project,
    env,
    keys,
    /** Types keys that end in Normal mode, and waits until all of them have had their effect. */
    async run(typed: string) {
      keys(`${typed}:let g:finished = ${++finished}<Enter>`);
      await remote.soon("get(g:, 'finished')").toBe(finished);
    },
    menu: () => remote.soon("pumvisible() ? map(complete_info().items, 'v:val.word') : []"),
    /** Puts the cursor on the first match of some text. */
    async goTo(text: string) {
      const found = await remote.value(`[cursor(1, 1), search('\\V' . ${JSON.stringify(text)}, 'c')][1]`);
      expect(found, text).toBeGreaterThan(0);
    },
    text: () => remote.value('join(getline(1, "$"), "\\n") . "\\n"'),
    hasText: (text: string) => remote.soon('join(getline(1, "$"), "\\n") . "\\n"').toBe(text),
    /** Waits until the server answers about this buffer. */
    isServed: () =>
      remote
        .soon("!has_key(pylair#server#wait('textDocument/hover', pylair#server#at_cursor(), 5), 'error')")
        .toBe(1),
    /** The servers that this editor runs. */
    servers: async () =>
      processTree(await remote.value("getpid()")).filter(({ command }) =>
        /node .*pylair\.cjs lsp$/.test(command),
      ),
  };
}

export type Editor = Awaited<ReturnType<typeof openEditor>>;
