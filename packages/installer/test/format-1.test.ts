/**
 * What the first release left in a home folder still opens. The fixtures are its own output: the record, with
 * `$HOME` for that folder, and all else that was there. The clone that it linked to is gone, as after a move.
 */
import { chmodSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../../../test/support/scratch.ts";
import { readRecord } from "../src/record/record.ts";
import { link, machine, RECORD, snapshot } from "./support.ts";

const fixture = (name: string) => readFileSync(join(import.meta.dirname, "fixtures/format-1", name), "utf8");

const BEFORE_THE_INSTALL = {
  ".vimrc": "set mine\n",
  ".config/nvim/init.vim": "set also\n",
  ".bashrc": "alias a=b",
  ".local/bin/proxy": "my proxy\n",
};

function installedByFirstRelease() {
  const { files, scripts, links } = JSON.parse(fixture("home.json"));
  const installed = machine({ ...files, ...scripts });
  writeFiles(installed.home, {
    [RECORD]: fixture("install.json").replace(/\$HOME\//g, `${installed.home}/`),
  });
  for (const path of Object.keys(scripts)) chmodSync(installed.at(path), 0o755);
  for (const [path, target] of Object.entries<string>(links)) link(target, installed.at(path));
  return installed;
}

test("the record is read whole", () => {
  const { at, read } = installedByFirstRelease();
  expect(readRecord(at(RECORD))).toEqual(JSON.parse(read(RECORD)));
});

test("an uninstall brings back what was there before", async () => {
  const { home, uninstall } = installedByFirstRelease();
  expect((await uninstall()).plan.notes).toEqual([]);
  expect(snapshot(home)).toEqual(snapshot(machine(BEFORE_THE_INSTALL).home));
});

test.for(["install", "reload"] as const)(
  "%s takes it over, with its choices and backups",
  async (upgrade) => {
    const installed = installedByFirstRelease();
    const { at, home, product, read, backups, uninstall } = installed;
    const [backupsBefore, startupFile] = [backups(), read(".bashrc")];
    await installed[upgrade]();
    expect(readlinkSync(at(".vimrc"))).toBe(join(product.checkout, "dotfiles/vim/vimrc"));
    expect(read(".local/share/nvim/site/plugin/pylair.vim")).toMatch("lazy.nvim");
    expect([backups(), read(".bashrc"), read(".local/bin/proxy")]).toEqual([
      backupsBefore,
      startupFile,
      "my proxy\n",
    ]);

    await uninstall();
    expect(snapshot(home)).toEqual(snapshot(machine(BEFORE_THE_INSTALL).home));
  },
);
