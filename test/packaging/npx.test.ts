/** The three ways to install: in a clone, from a git URL, and from a tarball. */
import { execFile, execFileSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { openHeadless } from "../editors/editor.ts";
import { need, repository } from "../support/outside.ts";
import { scratchFolder } from "../support/scratch.ts";
import { onPath } from "../support/terminal.ts";
import { freshClone, npmEnv, SLOW, succeed, withoutPnpm } from "./npm.ts";

const ARGS = ["--yes", "--no-tools", "--no-vim-lsp"];
const REQUESTS = "/usr/lib/python3/dist-packages/requests";

function expectWorking(home: string, env: NodeJS.ProcessEnv) {
  rmSync(join(home, ".npm"), { recursive: true });
  const launcher = join(home, ".local/bin/pylair");
  expect(realpathSync(join(home, ".vimrc"))).toBe(
    join(home, ".local/share/pylair/app/assets/dotfiles/vim/vimrc"),
  );
  expect(succeed([launcher, "doctor"], home, env)).toMatch(/ok {2}starts, and completes/);
  expect(succeed([launcher, "reload"], home, env)).toMatch(/Every link is in place/);
  // With no Python tool in reach this is the embedded ruff, which is the largest of the files that must come along.
  const formatted = execFileSync(launcher, ["format", "-"], {
    cwd: home,
    env: { HOME: home, PATH: "/none" },
    input: "x=1",
  });
  expect(String(formatted)).toBe("x = 1\n");
  succeed([launcher, "uninstall"], home, env);
  expect(existsSync(join(home, ".local/share/pylair"))).toBe(false);
}

test("`npx install` in a fresh clone, and then plain Neovim understands requests", SLOW, async (context) => {
  const nvim = need(context, onPath("nvim"), "install neovim");
  const api = need(context, join(REQUESTS, "api.py"), "install Debian's python3-requests");
  const home = scratchFolder({ ".vimrc": "mine" });
  const env = withoutPnpm(npmEnv(home));
  const clone = freshClone(join(scratchFolder(), "my clone"));

  expect(() => succeed(["npx", "install"], clone, env)).toThrow(/no terminal to ask on/);
  // Two at once, so that both find nothing installed and nothing built.
  const dryRun = () => promisify(execFile)("npx", ["install", "--dry-run"], { cwd: clone, env });
  const outputs = await Promise.all([dryRun(), dryRun()]);
  expect(outputs.filter(({ stderr }) => stderr.includes("Building"))).toHaveLength(1);
  expect(readdirSync(home).sort()).toEqual([".npm", ".vimrc"]);
  expect(succeed(["npx", "install", ...ARGS], clone, env)).toMatch(/back up ~\/.vimrc/);
  expect(succeed(["git", "status", "--porcelain"], clone, env)).toBe("");

  const editor = openHeadless(nvim, api, env);
  await editor.soon("luaeval('#vim.lsp.buf_get_clients(0)')").toBe(1);
  await editor.soon("luaeval('vim.lsp.buf.server_ready()')").toBe(true);
  await editor.keys("/sessions.\\zsSession()<CR>K");
  await editor
    .soon("join(flatten(map(range(2, winnr('$')), 'getbufline(winbufnr(v:val), 1, 99)')))")
    .toMatch(/A Requests session/);
  await editor.keys(":set noreadonly<CR>o    session.mo<C-X><C-O>");
  await editor.soon("map(complete_info().items, 'v:val.word')").toContain("mount");
  await editor.keys("<C-E><Esc>u/sessions.\\zsSession()<CR>gd");
  await editor
    .soon("[expand('%:p'), getline('.')]")
    .toEqual([join(REQUESTS, "sessions.py"), expect.stringMatching(/^class Session/)]);

  const launcher = join(home, ".local/bin/pylair");
  expect(succeed([launcher, "reload"], home, env)).not.toMatch("Building");
  appendFileSync(join(clone, "packages/cli/src/main.ts"), 'console.error("rebuilt");\n');
  appendFileSync(join(clone, "dotfiles/manifest.toml"), '"bin" = "~/more"\n');
  expect(succeed([launcher, "reload"], home, env)).toMatch(/link ~\/more[\s\S]*rebuilt/);

  const moved = join(dirname(clone), "moved");
  renameSync(clone, moved);
  succeed(["npx", "install", ...ARGS], moved, env);
  expect(realpathSync(join(home, ".vimrc"))).toBe(join(moved, "dotfiles/vim/vimrc"));
  succeed([launcher, "uninstall"], home, env);
  expect(readFileSync(join(home, ".vimrc"), "utf8")).toBe("mine");
});

test("from a git URL, the install outlives the npx cache and the repository", SLOW, () => {
  const home = scratchFolder();
  const origin = freshClone(join(scratchFolder(), "origin"));
  // The dependencies are on this machine already.
  const store = readFileSync(join(repository, "node_modules/.modules.yaml"), "utf8").match(
    /storeDir"?: "?([^"\n]+)/,
  )?.[1];
  const env = { ...npmEnv(home), npm_config_store_dir: dirname(store ?? "") };
  const output = succeed(["npx", "--yes", `git+file://${origin}`, "install", ...ARGS], home, env);
  expect(output).not.toMatch("no lock file");
  rmSync(origin, { recursive: true });
  expectWorking(home, env);
});

test(
  "the tarball has one bin and needs no other package, and its install outlives the npx cache",
  SLOW,
  () => {
    const home = scratchFolder();
    const env = npmEnv(home);
    const packed = scratchFolder();
    // Other tests are using the build, so it is not made again.
    succeed(
      ["npm", "pack", "--ignore-scripts", "--pack-destination", packed],
      join(repository, "packages/cli"),
      env,
    );
    const tarball = join(packed, readdirSync(packed).join());
    const manifest = JSON.parse(String(execFileSync("tar", ["-xOzf", tarball, "package/package.json"])));
    expect([Object.keys(manifest.bin), manifest.dependencies]).toEqual([["pylair"], undefined]);
    succeed(
      [join(repository, "node_modules/.bin/publint"), "run", "--strict", tarball],
      repository,
      process.env,
    );

    succeed(["npx", "--yes", "--offline", `file:${tarball}`, "install", ...ARGS], home, env);
    expectWorking(home, env);
  },
);

test("a global install of the git URL leaves the system's `install` working", SLOW, () => {
  const home = scratchFolder({ file: "text" });
  const env = npmEnv(home);
  const origin = freshClone(join(scratchFolder(), "origin"));
  succeed(
    ["npm", "install", "--global", "--prefix", join(home, "global"), `git+file://${origin}`],
    home,
    env,
  );
  const shadowed = { ...env, PATH: `${home}/global/bin:${env.PATH}` };
  expect(succeed(["sh", "-c", "command -v install"], home, shadowed)).toBe(`${home}/global/bin/install\n`);
  succeed(["install", "file", "one"], home, shadowed);
  succeed(["npx", "--call", "install file two"], home, shadowed);
  expect(readdirSync(home).sort()).toEqual([".npm", "file", "global", "one", "two"]);
});
