/**
 * Follows docs/first-steps.md in a real Neovim, in a scratch home, and saves its screens to docs/images.
 * Needs tmux, and the command and tools that `npm test` leaves behind.
 */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { screenToSvg } from "./screen-to-svg.ts";
import { root, textOf } from "./workspace.ts";

const COLUMNS = 100;
const PATIENCE_MS = 60_000;

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "pylair-pictures-")));
const home = join(scratch, "home");
const project = join(home, "shop");
const env = {
  HOME: home,
  LANG: "C.UTF-8",
  PATH: `${join(root, ".tools/python/bin")}:${process.env.PATH}`,
  SHELL: "/bin/bash",
};

const tmux = (...args: string[]): string =>
  execFileSync("tmux", ["-u", "-S", join(scratch, "socket"), "-f", join(scratch, "tmux.conf"), ...args], {
    env,
    cwd: project,
    encoding: "utf8",
  });

/** Types keys, with `<Enter>` and the like by tmux's names, and waits until the screen shows `expected`. */
async function type(keys: string, expected: RegExp): Promise<void> {
  for (const [index, part] of keys.split(/<(Enter|Escape|Tab|C-\w)>/).entries()) {
    if (part !== "") tmux("send-keys", ...(index % 2 === 1 ? [part] : ["-l", "--", part]));
    await sleep(100);
  }
  const deadline = Date.now() + PATIENCE_MS;
  while (!expected.test(tmux("capture-pane", "-p"))) {
    if (Date.now() > deadline)
      throw new Error(`${keys} did not show ${expected}:\n${tmux("capture-pane", "-p")}`);
    await sleep(200);
  }
}

async function save(name: string): Promise<void> {
  // Colours and findings arrive a moment after the text.
  await sleep(2000);
  const screen = tmux("capture-pane", "-p", "-e", "-N");
  if (screen.includes(scratch) || screen.includes(root)) throw new Error(`A real path shows:\n${screen}`);
  writeFileSync(
    join(root, `docs/images/${name}.svg`),
    screenToSvg(`Terminal screen: ${name}`, screen, Number(tmux("display-message", "-p", "#{pane_width}"))),
  );
}

async function resize(rows: number): Promise<void> {
  tmux("resize-window", "-x", String(COLUMNS), "-y", String(rows));
  await sleep(500);
}

async function followThePage(): Promise<void> {
  // A copy, since links into this clone would show its path.
  const install = `'${process.execPath}' '${join(root, "packages/cli/dist/pylair.cjs")}' install --copy --no-vim-lsp`;
  await type(`PS1='$ '; clear; ${install}<Enter>`, /Which editors/);
  await save("install");
  await type("<C-c>", /\$\s*$/);
  await type(`clear; ${install} --no-tools --yes; echo "exit $?"<Enter>`, /exit 0/);

  await resize(22);
  await type(`clear; nvim -n --cmd 'set termguicolors' main.py<Enter>`, /main\.py.*All/);
  await type("Goprint(order.", /customer/);
  await type("to", /total/);
  await type("<C-n>", /Add up/);
  await save("complete");

  await type("())<Escape>0f.lK", /The share to take off/);
  await save("hover");

  await type("oprint(order.custmer)<Escape>:w<Enter>", /has no attribute/);
  await type("0fcgra", /Code actions/);
  await save("fix");

  await type("1<Enter>", /order\.customer/);
  await type("k0f.lgrn", /New name/);
  await type("<C-u>amount_due<Enter>", /in doubt/);
  await save("rename");

  await type("1<Enter>", /order\.amount_due/);
  await type(":cclose | silent wall<Enter>", /order\.amount_due/);
  await resize(14);
  await type("gggqG", /Order\("Ada", \[4\.5, 12\.0\]\)/);
  await save("format");

  await type(":PylairSettings<Enter>", /\.pylair\.toml/);
  await type(
    ":only | silent %s/^# on-save = false/on-save = true/<Enter>:nohlsearch | silent w<Enter>zz",
    /on-save = true/,
  );
  await save("settings");
}

mkdirSync(project, { recursive: true });
writeFileSync(
  join(scratch, "tmux.conf"),
  "set -g default-terminal tmux-256color\nset -s escape-time 0\nset -g status off\n",
);
const examples = textOf(join(root, "docs/first-steps.md")).matchAll(/`(\w+\.py)`:\n\n```python\n(.*?)```/gs);
for (const [, name = "", text = ""] of examples) writeFileSync(join(project, name), text);

tmux("new-session", "-d", "-x", "120", "-y", "40", "bash --norc");
try {
  await followThePage();
} finally {
  tmux("kill-server");
  // The editor and its server write to the home as they end.
  await sleep(2000);
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
