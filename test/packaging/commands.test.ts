/** The built `install`, `uninstall` and `doctor`, as a user meets them. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, lstatSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { EVERYTHING, makeCheckout, snapshot } from "../../packages/installer/test/support.ts";
import { need, pylair } from "../support/outside.ts";
import { type Files, scratchEnv, scratchFolder, writeFiles } from "../support/scratch.ts";
import { onPath, openTerminal } from "../support/terminal.ts";

const OFFLINE = ["--no-tools", "--no-vim-lsp"];
const HOME_FILES = { except: /^(\.dotfiles_backup|\.cache|\.local\/state\/pylair)$/ };

function setUp(files: Files = {}, main = pylair) {
  const home = scratchFolder(files);
  // Whatever happens, nothing may be fetched.
  const offline = { PIP_NO_INDEX: "1", PIP_FIND_LINKS: home, PYLAIR_VIM_LSP_URL: `file://${home}/none` };
  const env = { ...scratchEnv(home), SHELL: "/bin/bash", ...offline };
  const run = (args: string[], options = {}) =>
    spawnSync(process.execPath, [main, ...args], { env, cwd: home, encoding: "utf8", ...options });
  return { home, env, run, isLink: (path: string) => lstatSync(join(home, path)).isSymbolicLink() };
}

/** The built installer in a checkout of its own, which spares the tests that run it often a copy of the stubs. */
function smallCheckout() {
  const top = scratchFolder();
  chmodSync(top, 0o755);
  const { folder } = makeCheckout(join(top, "checkout"));
  for (const name of ["pylair", "install", "uninstall"]) {
    cpSync(join(dirname(pylair), `${name}.cjs`), join(folder, `dist/${name}.cjs`));
  }
  return join(folder, "dist/pylair.cjs");
}

test("with no terminal and no --yes nothing changes, and it says why", () => {
  const { home, run } = setUp({ ".vimrc": "mine" });
  const before = snapshot(home, EVERYTHING);
  expect(run(["install"])).toMatchObject({ status: 2, stderr: expect.stringMatching(/no terminal.*--yes/) });
  expect(run(["install", "--dry-run"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/back up ~\/.vimrc/),
  });
  expect(run(["install", "--yes", "--editor", "emacs"]).stderr).toMatch(/The editors are vim and nvim/);
  expect(snapshot(home, EVERYTHING)).toEqual(before);
});

describe("on a terminal", () => {
  test("it asks which editors, and about each conflict and download", async (context) => {
    const { home, env, isLink } = setUp({ ".vimrc": "set mine\n", ".local/bin/proxy": "my proxy" });
    const command = [process.execPath, smallCheckout(), "install"];
    const terminal = openTerminal(context, ["PATH=/none", ...command], env, home);
    await terminal.shows(/Plan:[\s\S]*back up ~\/.vimrc[\s\S]*Which editors\?[\s\S]*Neovim/);
    terminal.press("Down", "Space", "Enter");
    await terminal.shows(/~\/.vimrc is in the way[^B]*Keep mine[\s\S]*Show the difference/);
    terminal.press("Down", "Down", "Enter");
    await terminal.shows(/-set mine[\s\S]*\+set nocompatible[\s\S]*Keep mine/);
    terminal.press("Down", "Enter");
    await terminal.shows(/proxy is in the way[\s\S]*Keep mine/);
    terminal.press("Down", "Enter");
    for (const question of [/Fetch flake8, pylint and black/, /Fetch vim-lsp/]) {
      await terminal.shows(question);
      terminal.press("n", "Enter");
    }
    await terminal.shows(/Keeping your ~\/.local\/bin\/proxy[\s\S]*Go ahead\?/);
    terminal.press("Enter");
    expect(await terminal.exitStatus()).toBe(0);
    expect(isLink(".vimrc")).toBe(true);
    expect(readFileSync(join(home, ".local/bin/proxy"), "utf8")).toBe("my proxy");
    expect(existsSync(join(home, ".config/nvim"))).toBe(false);
  });

  test.for([["n", "Enter"], ["C-c"]])("%s at the last question changes nothing", async (keys, context) => {
    const { home, env } = setUp();
    const command = [process.execPath, smallCheckout(), "install", "--editor", "vim", ...OFFLINE];
    const terminal = openTerminal(context, command, env, home);
    await terminal.shows("Go ahead?");
    terminal.press(...keys);
    expect(await terminal.exitStatus()).toBe(1);
    expect(terminal.screen()).toMatch("Nothing was changed.");
    expect(snapshot(home, HOME_FILES)).toEqual({});
  });
});

describe("with real processes", () => {
  const files = {
    ".vimrc": "mine",
    ".bashrc": "rc",
    ".config/nvim/init.vim": "init",
    ".local/state/keep": "",
  };

  test.for([1, 2, 5, 9])("SIGKILL at rename %i leaves no lock and loses nothing", (count) => {
    const { home, env, run } = setUp(files, smallCheckout());
    const preload = scratchFolder({
      "kill.cjs": `const fs = require("fs"), { renameSync } = fs; let count = 0;
        fs.renameSync = (from, to) => from.includes("/.cache/") || ++count !== ${count} ? renameSync(from, to) : process.kill(process.pid, "SIGKILL");`,
    });
    const before = snapshot(home, HOME_FILES);
    const doomed = { env: { ...env, NODE_OPTIONS: `--require ${preload}/kill.cjs` } };
    expect(run(["install", "--yes", ...OFFLINE], doomed).signal).toBe("SIGKILL");
    expect(run(["install", "--yes", ...OFFLINE]).status).toBe(0);
    expect(run(["uninstall"]).status).toBe(0);
    expect(snapshot(home, HOME_FILES)).toEqual(before);
  });

  test("three at once make one backup", async () => {
    const main = smallCheckout();
    const { home, env, run } = setUp(files, main);
    const before = snapshot(home, HOME_FILES);
    const start = () =>
      spawn(process.execPath, [main, "install", "--yes", ...OFFLINE], { env, stdio: "ignore" });
    const exits = await Promise.all([1, 2, 3].map(() => once(start(), "exit")));
    expect(exits.map(([status]) => status)).toEqual([0, 0, 0]);
    expect(readdirSync(join(home, ".dotfiles_backup"))).toHaveLength(1);
    run(["uninstall"]);
    expect(snapshot(home, HOME_FILES)).toEqual(before);
  });

  test("it needs no root, and a read-only folder stops it with the cause until it is put right", () => {
    const { home, run, isLink } = setUp(files, smallCheckout());
    // Root may write anywhere, so it plays a user who owns the scratch home.
    const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
    if (user.uid) spawnSync("chown", ["-R", "65534:65534", home]);
    const install = () => run(["install", "--yes", "--editor", "vim,nvim", ...OFFLINE], user);
    chmodSync(join(home, ".config/nvim"), 0o555);
    expect(install()).toMatchObject({ status: 2, stderr: expect.stringMatching(/could not .*nvim.*EACCES/) });
    expect(readFileSync(join(home, ".config/nvim/init.vim"), "utf8")).toBe("init");
    chmodSync(join(home, ".config/nvim"), 0o755);
    expect(install().status).toBe(0);
    expect(isLink(".config/nvim/init.lua")).toBe(true);
  });
});

describe("doctor", () => {
  test("reports the server, the editors and their clients, the project and its tools", (context) => {
    need(context, onPath("nvim"), "install neovim");
    need(context, onPath("vim"), "install vim");
    const { home, env, run } = setUp({
      "project/.pylair.toml": "[format]\non-sav = true\n",
      ".vimrc.local": "let g:pylair_client = 'bare'\n",
    });
    writeFiles(home, { "bin/fzf": "" });
    chmodSync(join(home, "bin/fzf"), 0o755);
    run(["install", "--yes", ...OFFLINE]);
    const { status, stdout } = run(["doctor", "project"], {
      env: { ...env, PATH: `${home}/bin:${env.PATH}` },
    });
    for (const line of [
      /ok {2}the launcher and every link are in place/,
      /ok {2}starts, and completes from the standard library/,
      /Vim \d\.\d has no LSP client.*\n +-> .*fetches vim-lsp/,
      /ok {2}Neovim \d\S+, through its own client/,
      /root: ~\/project/,
      /environment: Python 3\.\d+ at /,
      /\.pylair\.toml:2: .*on-sav/,
      /^Tools\n.*(flake8|ruff)/m,
      /present: fzf/,
    ]) {
      expect(stdout).toMatch(line);
    }
    expect(status).toBe(0);
  });

  test.for([
    [
      "set noloadplugins",
      /!! {2}Neovim \S+ does not load.*\n +-> .*source ~\/.local\/share\/nvim\/site\/plugin/,
    ],
    ["let g:pylair_disable = 1", /!! {2}Neovim \S+ gives a Python buffer no client/],
    ["let g:pylair_command = 'false'", /!! {2}Neovim \S+ loads pylair's plugin, but no server answers/],
  ] as const)("fails where a Python buffer gets no client: %s", ([config, line], context) => {
    need(context, onPath("nvim"), "install neovim");
    need(context, onPath("vim"), "install vim");
    const { run } = setUp({ ".config/nvim/init.vim": config });
    run(["install", "--yes", "--keep-config", "--editor", "nvim", ...OFFLINE]);
    const { status, stdout } = run(["doctor"]);
    expect(stdout).toMatch(line);
    expect(stdout).toMatch(
      /-- {2}Vim \S+ is not set up\n.*"pylair install --keep-config --editor nvim,vim --no-tools"/,
    );
    expect(status).toBe(1);
  });

  test("gives an editor no way to import from the project", () => {
    const { home, env, run } = setUp({
      "clone/.git/HEAD": "",
      "bin/nvim": '#!/bin/sh\necho "$PYTHONPATH" >> "$HOME/seen"\n',
    });
    chmodSync(join(home, "bin/nvim"), 0o755);
    run(["doctor", "clone"], {
      env: { ...env, PATH: `${home}/bin:${env.PATH}`, PYTHONPATH: `${home}/clone:${home}/own` },
    });
    expect(new Set(readFileSync(join(home, "seen"), "utf8").trim().split("\n"))).toEqual(
      new Set([`${home}/own`]),
    );
  });

  test("fails, with the remedy, where a link is gone or the server cannot start", () => {
    const { home, run } = setUp();
    expect(run(["doctor"]).stdout).toMatch(/!! {2}pylair is not installed.*\n +-> run "pylair install"/);
    run(["install", "--yes", "--editor", "vim", ...OFFLINE]);
    rmSync(join(home, ".vimrc"));
    writeFiles(home, { ".local/bin/pylair": "#!/bin/sh\necho broken >&2\n" });
    const { status, stdout } = run(["doctor"]);
    expect(stdout).toMatch(/!! {2}still to do: link ~\/.vimrc.*\n +-> run "pylair reload"/);
    expect(stdout).toMatch(/!! {2}does not work: broken/);
    expect(status).toBe(1);
  });
});
