import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  existsSync,
  linkSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../../../test/support/scratch.ts";
import { EVERYTHING, link, machine, makePackage, RECORD, snapshot, VIM_PLUGIN } from "./support.ts";

test("leaves an empty home empty", async () => {
  const { home, install, reload, uninstall } = machine({}, { product: makePackage() });
  await install();
  await reload();
  await uninstall();
  expect(snapshot(home, EVERYTHING)).toEqual({});
  expect((await uninstall()).status).toBe("unchanged");
  expect(snapshot(home, EVERYTHING)).toEqual({});
});

test("puts back exactly what was there, and keeps the backups", async () => {
  const { home, at, install, uninstall, backup } = machine({
    "repository/vimrc": Buffer.from([0xff, 0xfe, 0x78, 0x00]),
    ".config/nvim/init.vim": "old",
    [`${VIM_PLUGIN}/private/key`]: "secret",
    ".bashrc": "no final line break",
  });
  linkSync(at("repository/vimrc"), at(".vimrc"));
  link("../nowhere", at(".local/bin/pylair"));
  link("key", at(`${VIM_PLUGIN}/private/alias`));
  execFileSync("mkfifo", [at(`${VIM_PLUGIN}/pipe`)]);
  chmodSync(at(`${VIM_PLUGIN}/private`), 0o750);
  chmodSync(at(".config/nvim/init.vim"), 0o400);
  utimesSync(at(".config/nvim/init.vim"), 1000, 1000);
  const before = snapshot(home);
  await install();
  await uninstall();
  expect(snapshot(home)).toEqual(before);
  expect(statSync(at(".config/nvim/init.vim")).mtimeMs).toBe(1_000_000);
  expect(statSync(at(".vimrc")).ino).toBe(statSync(at("repository/vimrc")).ino);
  expect(readFileSync(backup(".config/nvim/init.vim"), "utf8")).toBe("old");
});

test("leaves alone what the user has changed since, and says where the backup is", async () => {
  const { home, at, install, uninstall, read, said } = machine({
    ".vimrc": "old",
    ".config/nvim/init.vim": "old",
  });
  await install();
  rmSync(at(".vimrc"));
  writeFiles(home, { ".vimrc": "new", ".config/nvim/init.vim": "new", ".vim/pack/mine.txt": "mine" });
  appendFileSync(at(".local/bin/pylair"), "# tuned\n");
  await uninstall();
  expect([".vimrc", ".config/nvim/init.vim", ".vim/pack/mine.txt"].map(read)).toEqual(["new", "new", "mine"]);
  expect(read(".local/bin/pylair")).toMatch(/# tuned/);
  expect(existsSync(at(".vim/pack/pylair"))).toBe(false);
  expect(said()).toMatch(
    /Leaving ~\/.vimrc alone.*What was there before is at ~\/.dotfiles_backup\/.*\/.vimrc/,
  );
});

test("keeps a copy of pylair whose dotfiles the user has edited through a link", async () => {
  const { at, install, uninstall, read } = machine({}, { product: makePackage() });
  await install();
  appendFileSync(at(".vimrc"), "set list\n");
  await uninstall();
  expect(read(".local/share/pylair/app/assets/dotfiles/vim/vimrc")).toMatch(/set list/);
});

test("keeps a folder that took an obstacle's place once the user has filled it", async () => {
  const { home, install, uninstall, read, said } = machine({ ".vim": "a file" });
  await install();
  writeFiles(home, { ".vim/spell/en.add": "pylair" });
  await uninstall();
  expect(read(".vim/spell/en.add")).toBe("pylair");
  expect(said()).toMatch(/Leaving ~\/.vim alone/);
});

test("restores the latest thing that was displaced, also where the link has been deleted", async () => {
  const { at, install, uninstall, read } = machine({ ".vimrc": "first" });
  await install();
  rmSync(at(".vimrc"));
  writeFileSync(at(".vimrc"), "second");
  await install();
  rmSync(at(".vimrc"));
  await uninstall();
  expect(read(".vimrc")).toBe("second");
});

test("says when a backup is gone", async () => {
  const { at, install, uninstall, said } = machine({ ".vimrc": "mine" });
  await install();
  rmSync(at(".dotfiles_backup"), { recursive: true });
  await uninstall();
  expect(said()).toMatch(/The backup of ~\/.vimrc is no longer at/);
});

test("leaves settings and trust, and a dry run leaves everything", async () => {
  const { home, install, uninstall, read } = machine();
  await install();
  writeFiles(home, { ".config/pylair/config.toml": "a", ".local/state/pylair/trust/x": "b" });
  const before = snapshot(home, EVERYTHING);
  await uninstall({ dryRun: true });
  expect(snapshot(home, EVERYTHING)).toEqual(before);
  await uninstall();
  expect([".config/pylair/config.toml", ".local/state/pylair/trust/x"].map(read)).toEqual(["a", "b"]);
});

// Every later release must be able to undo this record, so it is spelled out rather than made by an install.
test("undoes a record of format 1", async () => {
  const line = "if [ -r x ]; then . x; fi  # added by pylair";
  const { home, at, uninstall } = machine({
    ".dotfiles_backup/2026-01-01_000000/.vimrc": "mine",
    ".bashrc": `alias a=b\n${line}\n`,
  });
  link("/old/checkout/dotfiles/vim/vimrc", at(".vimrc"));
  const record = {
    version: 1,
    choices: { editors: ["vim"], declined: [], nvimNames: [], keepConfig: false, keep: [] },
    entries: [
      {
        path: at(".vimrc"),
        made: ["link:/old/checkout/dotfiles/vim/vimrc"],
        nextBackup: at(".dotfiles_backup/2026-01-01_000000/.vimrc"),
      },
    ],
    hooks: [{ path: at(".bashrc"), line, createdFile: false, addedBreak: true }],
    folders: [".local", ".local/state", ".local/state/pylair"].map((name) => join(home, name)),
  };
  writeFiles(home, { [RECORD]: JSON.stringify(record) });
  await uninstall();
  expect(snapshot(home)).toEqual({
    ".bashrc": expect.stringMatching(/^file \d+ alias a=b$/),
    ".vimrc": expect.stringMatching(/^file \d+ mine$/),
  });
});
