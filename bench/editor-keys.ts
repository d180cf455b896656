/**
 * The CPU time that each editor spends on a key, typing at a person's speed into a file of 6,000 lines.
 * It counts the editor's own processes, with the redrawing, and not the server. It needs Linux and tmux.
 *
 *   editor-keys.ts [--only NAME] [--profile FILE]
 *
 * Vim runs with vim-lsp where `VIM_LSP_DIR` names a checkout. `--profile` writes the editor's own `:profile`.
 */
import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { install } from "@pylair/installer";
import { newWorkspace, python, repository, run } from "./servers/setup.ts";

const KEY_MS = 120;
const TYPED = [
  "def summarize(values, places=2):",
  'context = getcontext().copy() if values else Context(prec=places, rounding="ROUND_UP")',
  "total = sum(Decimal(value).normalize(context) for value in values)  # keeps the digits",
  "return total.quantize(Decimal(places), context=context).to_eng_string()",
].join("\r");

const { values } = parseArgs({ options: { only: { type: "string" }, profile: { type: "string" } } });
const vimLsp = process.env.VIM_LSP_DIR;
const currentNeovim = join(repository, ".tools/python/bin/nvim");
const EDITORS: Readonly<Record<string, readonly string[]>> = {
  "Neovim 0.11": [currentNeovim],
  "Neovim on PATH": ["nvim"],
  ...(vimLsp && { "Vim with vim-lsp": ["vim"] }),
  "Vim with ALE": ["vim", "--cmd", "let g:pylair_client = 'ale'"],
  "Vim without pylair": ["vim", "--cmd", "let g:pylair_disable = 1"],
};

/** Of a process and its children, but for the server and what that starts. */
function editorMilliseconds(pid: string): number {
  if (readFileSync(`/proc/${pid}/cmdline`, "utf8").includes("pylair.cjs")) return 0;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
  const own = Number.parseInt(readFileSync(`/proc/${pid}/schedstat`, "utf8"), 10) / 1e6;
  return children.reduce((sum, child) => sum + editorMilliseconds(child), own);
}

async function measure(name: string, command: readonly string[]): Promise<number> {
  const text = run(python, "-c", "import _pydecimal; print(open(_pydecimal.__file__).read())");
  const { root, env } = newWorkspace(name, { "pyproject.toml": "", "large.py": `${text}\n` });
  const product = { checkout: repository, folder: join(repository, "packages/cli") };
  await install({ product, env, editors: ["vim", "nvim"], extras: [] });
  if (vimLsp) symlinkSync(vimLsp, join(env.HOME ?? "", ".local/share/pylair/vim-lsp"));

  const options = ["-u", "-S", join(root, "tmux"), "-f", "/dev/null"];
  const tmux = (...args: string[]): string =>
    execFileSync("tmux", [...options, ...args], { env, cwd: root, encoding: "utf8" }).trim();
  const type = (keys: string): void => void tmux("send-keys", "-l", "--", keys);
  tmux("new-session", "-d", "-x", "120", "-y", "40", ...command, "-n", "+4000", "large.py");
  try {
    await sleep(8000);
    if (values.profile) type(`:profile start ${values.profile} | profile func *\r`);
    type("?^class\rO");
    await sleep(1000);
    const pid = tmux("display-message", "-p", "#{pane_pid}");
    const before = editorMilliseconds(pid);
    for (const key of TYPED) {
      type(key);
      await sleep(KEY_MS);
    }
    await sleep(1000);
    const spent = editorMilliseconds(pid) - before;
    if (!tmux("capture-pane", "-p").includes("to_eng_string()")) throw new Error(`${name} lost some keys`);
    if (values.profile) {
      type("\x1b:profile stop\r");
      await sleep(2000);
    }
    return spent / TYPED.length;
  } finally {
    tmux("kill-session");
    // An editor writes to its home as it ends, and that folder is about to be removed.
    await sleep(2000);
  }
}

for (const [name, command] of Object.entries(EDITORS)) {
  if (name.includes(values.only ?? ""))
    console.log(`${name}: ${(await measure(name, command)).toFixed(1)} ms a key`);
}
