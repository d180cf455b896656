import { execFileSync, spawnSync } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  existsSync,
  lstatSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { describePlan, findProduct, planInstall } from "../src/index.ts";
import {
  EVERYTHING,
  link,
  machine,
  makeCheckout,
  makePackage,
  NVIM_PLUGIN,
  RECORD,
  snapshot,
  VIM_PLUGIN,
} from "./support.ts";

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

describe("on an empty home", () => {
  test("links the dotfiles, and backs up nothing", async () => {
    const { at, install, product, backups } = machine();
    expect((await install()).status).toBe("applied");
    const source = (file: string) => join(product.checkout, "dotfiles", file);
    expect(readlinkSync(at(".vimrc"))).toBe(source("vim/vimrc"));
    expect(readlinkSync(at(".config/nvim/init.lua"))).toBe(source("nvim/init.lua"));
    expect(readlinkSync(at(VIM_PLUGIN))).toBe(source("vim/pylair"));
    expect(readlinkSync(at(NVIM_PLUGIN))).toBe(source("nvim/pylair"));
    expect(backups()).toEqual([]);
  });

  test("a second run changes nothing, not even a time", async () => {
    const { home, install } = machine({ ".vimrc": "mine", ".bashrc": "x" });
    await install();
    const before = snapshot(home, EVERYTHING);
    expect((await install()).status).toBe("unchanged");
    expect(snapshot(home, EVERYTHING)).toEqual(before);
  });

  test("a dry run changes nothing, and prints the plan that a real run follows", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    const { home, install, said } = machine({ ".vimrc": "mine" });
    const before = snapshot(home, EVERYTHING);
    const { plan } = await install({ dryRun: true });
    expect(snapshot(home, EVERYTHING)).toEqual(before);
    expect(said()).toMatch(/back up ~\/.vimrc to ~\/.dotfiles_backup\/\d{4}-\d\d-\d\d_\d{6}\/.vimrc/);
    expect(JSON.parse(JSON.stringify(plan))).toEqual(plan);
    expect(describePlan((await install()).plan)).toEqual(describePlan(plan));
  });

  test.each(["my home é", `it's "$HOME" \`x\` [a]*`])("the launcher needs no PATH, in %s", async (name) => {
    for (const product of [makeCheckout(join(scratchFolder(), name)), makePackage()]) {
      const { at, install } = machine({}, { name, product });
      await install();
      const output = execFileSync(at(".local/bin/pylair"), ["a b", "$x", ""], { env: { PATH: "/none" } });
      expect(JSON.parse(String(output))).toEqual(["a b", "$x", ""]);
    }
  });

  test("elsewhere than on Linux and macOS it says so", async () => {
    const { install, home } = machine();
    vi.stubGlobal("process", { ...process, platform: "win32" });
    await expect(install()).rejects.toThrow(/supports Linux and macOS, and this is win32/);
    expect(snapshot(home)).toEqual({});
  });
});

describe("what is in the way", () => {
  test("a file, a folder, a foreign link and a dead link all move to the backup", async () => {
    const { at, install, backup, read } = machine({
      ".vimrc": "mine",
      [`${VIM_PLUGIN}/notes.txt`]: "notes",
      "elsewhere.lua": "foreign",
    });
    chmodSync(at(".vimrc"), 0o640);
    link(at("elsewhere.lua"), at(".config/nvim/init.lua"));
    link("../nowhere", at(".local/bin/proxy"));
    await install();
    expect(readFileSync(backup(".vimrc"), "utf8")).toBe("mine");
    expect(statSync(backup(".vimrc")).mode & 0o777).toBe(0o640);
    expect(readFileSync(backup(`${VIM_PLUGIN}/notes.txt`), "utf8")).toBe("notes");
    expect(readlinkSync(backup(".config/nvim/init.lua"))).toBe(at("elsewhere.lua"));
    expect(readlinkSync(backup(".local/bin/proxy"))).toBe("../nowhere");
    expect(read("elsewhere.lua")).toBe("foreign");
    expect(statSync(at(".dotfiles_backup")).mode & 0o777).toBe(0o700);
  });

  test("no backup is overwritten, even within one second", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    const { at, install, backup } = machine();
    for (const text of ["one", "two", "three"]) {
      rmSync(at(".vimrc"), { force: true });
      writeFileSync(at(".vimrc"), text);
      await install();
    }
    expect([0, 1, 2].map((index) => readFileSync(backup(".vimrc", index), "utf8"))).toEqual([
      "one",
      "two",
      "three",
    ]);
  });

  test("a config that ours would hide or clash with is backed up too", async () => {
    const { at, install, backup } = machine({ ".config/nvim/init.vim": "old", ".vim/vimrc": "older" });
    await install();
    expect(existsSync(at(".config/nvim/init.vim"))).toBe(false);
    expect(readFileSync(backup(".config/nvim/init.vim"), "utf8")).toBe("old");
    expect(readFileSync(backup(".vim/vimrc"), "utf8")).toBe("older");
  });

  test("keeping init.vim also leaves out init.lua, which could not stand beside it", async () => {
    const { at, install, read } = machine({ ".config/nvim/init.vim": "old" });
    await install({ keep: [at(".config/nvim/init.vim")] });
    expect(read(".config/nvim/init.vim")).toBe("old");
    expect(existsSync(at(".config/nvim/init.lua"))).toBe(false);
    expect(existsSync(at(NVIM_PLUGIN))).toBe(true);
  });

  test("what was kept stays kept in a later run that asks nothing", async () => {
    const { at, install, read } = machine({ ".vimrc": "mine" });
    await install({ keep: [at(".vimrc")] });
    expect((await install()).status).toBe("unchanged");
    expect(read(".vimrc")).toBe("mine");
  });

  test("keepConfig adds only the plugin, and after a full install brings the user's config back", async () => {
    const { at, install, read, backups } = machine({ ".vimrc": "mine" });
    await install({ keepConfig: true });
    expect([read(".vimrc"), existsSync(at(".config")), backups()]).toEqual(["mine", false, []]);
    expect(existsSync(at(VIM_PLUGIN)) && existsSync(at(NVIM_PLUGIN))).toBe(true);
    await install();
    expect(read(".vimrc")).not.toBe("mine");
    await install({ keepConfig: true });
    expect([read(".vimrc"), existsSync(at(".config"))]).toEqual(["mine", false]);
  });

  test("a config that was kept stays kept under its other name", async () => {
    const [vim, lua] = [".config/nvim/init.vim", ".config/nvim/init.lua"];
    const { at, install, read } = machine({ [vim]: "mine" });
    await install({ keep: [at(vim)] });
    rmSync(at(vim));
    writeFileSync(at(lua), "mine");
    await install();
    expect(read(lua)).toBe("mine");
  });

  test("a parent that is a file or a dead link gives way to a folder", async () => {
    const { at, install, backup } = machine({ ".vim": "a file" });
    link("gone", at(".config/nvim"));
    await install();
    expect(existsSync(at(VIM_PLUGIN)) && existsSync(at(".config/nvim/init.lua"))).toBe(true);
    expect(readFileSync(backup(".vim"), "utf8")).toBe("a file");
    expect((await install()).status).toBe("unchanged");
  });

  test("a parent that links to a folder of the user's is used", async () => {
    const { at, install, backups } = machine({ "synced/vim/keep": "" });
    link("synced/vim", at(".vim"));
    await install();
    expect(existsSync(at("synced/vim/pack/pylair/start/pylair"))).toBe(true);
    expect(backups()).toEqual([]);
  });

  test("nothing is written through a link into the checkout", async () => {
    const { at, install, product, uninstall, home, said } = machine();
    writeFiles(product.checkout, { "dotfiles/bashrc": "# theirs\n" });
    link(join(product.checkout, "dotfiles/vim"), at(".vim"));
    link(join(product.checkout, "dotfiles/nvim"), at(".config/nvim"));
    link(join(product.checkout, "dotfiles/bin"), at(".local/bin"));
    link(join(product.checkout, "dotfiles/bashrc"), at(".bashrc"));
    const [checkout, before] = [snapshot(product.checkout, EVERYTHING), snapshot(home)];
    await install();
    expect(lstatSync(at(".vim")).isDirectory()).toBe(true);
    expect(said()).toMatch(/Leaving ~\/.bashrc alone: it leads into pylair's own files/);
    await uninstall();
    expect(snapshot(product.checkout, EVERYTHING)).toEqual(checkout);
    expect(snapshot(home)).toEqual(before);
  });

  test("the record is not written through such a link either", async () => {
    const { at, install, product } = machine();
    link(join(product.checkout, "dotfiles"), at(".local"));
    await expect(install()).rejects.toThrow(/\.local must be a folder outside pylair's own files/);
  });

  test("a checkout that stands in a link's place is not moved", async () => {
    const { at, install, said } = machine();
    await install({ product: makeCheckout(at(VIM_PLUGIN)) });
    expect(existsSync(at(`${VIM_PLUGIN}/install.ts`))).toBe(true);
    expect(said()).toMatch(/pylair itself is in it/);
  });
});

describe("over time", () => {
  test("a moved checkout is repaired, with no new backup", async () => {
    const { at, install, uninstall, product, backups, read } = machine({ ".vimrc": "mine" });
    await install();
    const moved = `${product.checkout} moved`;
    renameSync(product.checkout, moved);
    expect(spawnSync(at(".local/bin/pylair"), { encoding: "utf8" }).stderr).toMatch(
      /If you moved the checkout/,
    );
    const there = { product: findProduct(join(moved, "packages/cli")) };
    await install(there);
    expect(realpathSync(at(".vimrc"))).toBe(join(moved, "dotfiles/vim/vimrc"));
    expect(spawnSync(at(".local/bin/pylair")).status).toBe(0);
    expect(backups()).toHaveLength(1);
    await uninstall(there);
    expect(read(".vimrc")).toBe("mine");
  });

  test("one line adds a dotfile, and taking it out puts back what was there", async () => {
    const { at, install, product, read } = machine({ ".tmux.conf": "mine" });
    const manifest = join(product.checkout, "dotfiles/manifest.toml");
    const original = readFileSync(manifest);
    writeFiles(product.checkout, { "dotfiles/tmux.conf": "ours" });
    appendFileSync(manifest, '"tmux.conf" = ["~/.tmux.conf", "{config}/tmux/my tmux.conf"]\n');
    await install();
    expect([read(".tmux.conf"), read(".config/tmux/my tmux.conf")]).toEqual(["ours", "ours"]);
    writeFileSync(manifest, original);
    await install();
    expect([read(".tmux.conf"), existsSync(at(".config/tmux"))]).toEqual(["mine", false]);
  });

  test("a linked folder can become linked files, and back, without harm to the checkout", async () => {
    const { at, install, product } = machine();
    const manifest = join(product.checkout, "dotfiles/manifest.toml");
    const source = snapshot(join(product.checkout, "dotfiles/vim"), EVERYTHING);
    for (const line of ['"vim" = "~/.x"', '"vim/vimrc" = "~/.x/vimrc"', '"vim" = "~/.x"']) {
      writeFileSync(manifest, line);
      await install();
      expect(realpathSync(at(".x/vimrc"))).toBe(join(product.checkout, "dotfiles/vim/vimrc"));
    }
    expect(snapshot(join(product.checkout, "dotfiles/vim"), EVERYTHING)).toEqual(source);
  });

  test("an editor that was declined stays out, and one that appears later comes in", async () => {
    const bin = scratchFolder({ vim: "" });
    chmodSync(join(bin, "vim"), 0o755);
    const { at, install } = machine({}, { env: { PATH: bin } });
    await install();
    expect([existsSync(at(VIM_PLUGIN)), existsSync(at(NVIM_PLUGIN))]).toEqual([true, false]);
    writeFileSync(join(bin, "nvim"), "", { mode: 0o755 });
    await install();
    expect(existsSync(at(NVIM_PLUGIN))).toBe(true);
    await install({ editors: ["nvim"] });
    await install();
    expect([existsSync(at(".vim")), existsSync(at(NVIM_PLUGIN))]).toEqual([false, true]);
  });

  test("reload links again with the last choices, replaces only when told to, and stamps for servers", async () => {
    const { at, install, reload, read, said } = machine({ ".vimrc": "mine" });
    await expect(reload()).rejects.toThrow(/not installed here/);
    await install({ keepConfig: true });
    rmSync(at(VIM_PLUGIN));
    rmSync(at(".local/bin/proxy"));
    writeFileSync(at(".local/bin/proxy"), "my proxy");
    await reload();
    expect([existsSync(at(VIM_PLUGIN)), read(".vimrc"), read(".local/bin/proxy")]).toEqual([
      true,
      "mine",
      "my proxy",
    ]);
    expect(said()).toMatch(/pylair reload --yes/);
    expect(existsSync(at(".cache/pylair/reload.stamp"))).toBe(true);
    await reload({ replace: true });
    expect([lstatSync(at(".local/bin/proxy")).isSymbolicLink(), read(".vimrc")]).toEqual([true, "mine"]);
  });
});

describe("places", () => {
  test("the XDG variables and NVIM_APPNAME are honoured, and earlier names are remembered", async () => {
    const xdg = scratchFolder({ "config/work/init.lua": "mine" });
    const env = Object.fromEntries(
      ["config", "data", "state", "cache"].map((kind) => [`XDG_${kind.toUpperCase()}_HOME`, join(xdg, kind)]),
    );
    const it = machine({}, { env: { ...env, NVIM_APPNAME: "work" } });
    const before = snapshot(xdg);
    await it.install();
    expect(existsSync(join(xdg, "data/work/site/pack/pylair/start/pylair"))).toBe(true);
    expect(existsSync(join(xdg, "state/pylair/install.json"))).toBe(true);
    expect([".config", ".local/share", ".local/state"].filter((path) => existsSync(it.at(path)))).toEqual([]);
    await it.install({ env: { ...it.env, NVIM_APPNAME: "" } });
    for (const name of ["work", "nvim"]) {
      expect(lstatSync(join(xdg, "config", name, "init.lua")).isSymbolicLink()).toBe(true);
    }
    await it.uninstall();
    expect(snapshot(xdg)).toEqual(before);
  });

  test("Vim's XDG folder gets the plugin if the user's vimrc is there", async () => {
    const { at, install } = machine({ ".config/vim/vimrc": "mine" });
    await install({ keepConfig: true });
    expect(existsSync(at(".config/vim/pack/pylair/start/pylair"))).toBe(true);
  });

  test.each([
    [{ HOME: "relative" }, /HOME must be an absolute path/],
    [{ NVIM_APPNAME: "../up" }, /NVIM_APPNAME must name a folder/],
  ])("%o is refused", (env, message) => {
    const { product, env: base } = machine();
    expect(() => planInstall({ product, env: { ...base, ...env } })).toThrow(message);
  });
});

describe("a packed pylair", () => {
  test("is copied, so that the install outlives it", async () => {
    const { at, install, product, read } = machine({}, { product: makePackage() });
    chmodSync(join(product.folder, "assets/dotfiles/bin/proxy"), 0o644);
    await install();
    expect((await install()).status).toBe("unchanged");
    rmSync(product.folder, { recursive: true });
    expect(read(".vimrc")).toMatch(/Sound defaults/);
    expect(spawnSync(at(".local/bin/pylair")).status).toBe(0);
    expect(spawnSync(at(".local/bin/proxy"), ["--help"]).status).toBe(0);
    expect((await install({ product: findProduct(at(".local/share/pylair/app")) })).status).toBe("unchanged");
  });

  test("is replaced by a newer one, and backed up first only if the user has edited it", async () => {
    const { at, install, product, backups, backup, read } = machine({}, { product: makePackage() });
    const upgrade = (version: string) => {
      writeFiles(product.folder, { "dist/version": version });
      return install();
    };
    await upgrade("1");
    await upgrade("2");
    expect([read(".local/share/pylair/app/dist/version"), backups()]).toEqual(["2", []]);
    appendFileSync(at(".vimrc"), "set list\n");
    await upgrade("3");
    expect(readFileSync(backup(".local/share/pylair/app/assets/dotfiles/vim/vimrc"), "utf8")).toMatch(
      /set list/,
    );
  });
});

describe("bad files", () => {
  test.each([
    ['"missing" = "~/.x"', /"missing" is not in/],
    ['"../install.ts" = "~/.x"', /is not in/],
    ['"vim/vimrc" = "/etc/x"', /a place must start with/],
    ['"vim/vimrc" = "~/../x"', /cannot hold/],
    ['"vim/vimrc" = { to = "~/.x", editr = "vim" }', /editr/],
    ['"vim/vimrc" = "~/.x"\n"bin" = "~/.x"', /two things at/],
    ['"vim" = "~/.local"', /cannot use both/],
    ["a = ", /manifest\.toml/],
  ])("the manifest %s is refused before any change", async (text, message) => {
    const { home, install, product } = machine();
    writeFiles(product.checkout, { "dotfiles/manifest.toml": text });
    await expect(install()).rejects.toThrow(message);
    expect(snapshot(home)).toEqual({});
  });

  test("a manifest in UTF-16 with CRLF reads like a clean one", () => {
    const { product, env } = machine();
    const clean = planInstall({ product, env }).steps;
    const manifest = join(product.checkout, "dotfiles/manifest.toml");
    writeFileSync(manifest, `\uFEFF${readFileSync(manifest, "utf8").replaceAll("\n", "\r\n")}`, "utf16le");
    expect(planInstall({ product, env }).steps).toEqual(clean);
  });

  test.each([
    ['{"version": 2, "more": true}', /from a newer pylair \(format 2\)/],
    ['{"version": 1, "entr', /cannot be read/],
    ['{"version": 1}', /cannot be read \(choices/],
    ["", /cannot be read/],
  ])("the record %j is never overwritten", async (text, message) => {
    const { home, install, uninstall, reload } = machine({ [RECORD]: text, ".vimrc": "mine" });
    const before = snapshot(home, EVERYTHING);
    for (const run of [install, uninstall, reload]) await expect(run()).rejects.toThrow(message);
    expect(snapshot(home, EVERYTHING)).toEqual(before);
  });

  test("without its record, an install takes over its own links", async () => {
    const { at, install, uninstall, backups } = machine();
    await install();
    rmSync(at(RECORD));
    await install();
    await uninstall();
    expect([backups(), existsSync(at(".vimrc"))]).toEqual([[], false]);
  });
});
