/** Stops a run at every single change that it makes to the disk, then checks that the next run copes. */
import fs, { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { link, machine, makeCheckout, RECORD, snapshot } from "./support.ts";

const CHANGES = [
  "appendFile",
  "chmod",
  "chown",
  "link",
  "mkdir",
  "rename",
  "rm",
  "rmdir",
  "symlink",
  "truncate",
  "writeFile",
];

type Fault = "kill" | "ENOSPC" | "EROFS" | "none";

/**
 * Runs `work` with a fault at the change numbered `at`, and returns whether it got that far. After a kill
 * no change happens, not even in a `finally`. A full disk takes half of what is written.
 */
async function withFault(fault: Fault, at: number, work: () => Promise<unknown>, otherDisk = false) {
  const real = { ...fs };
  let count = 0;
  let inside = false;
  const fail = (code: string) => Object.assign(new Error(`${code}: injected`), { code });
  for (const name of CHANGES.map((change) => `${change}Sync`)) {
    fs[name] = (...args) => {
      // Some of these are written with the others.
      if (inside) return real[name](...args);
      inside = true;
      try {
        count++;
        if (fault === "kill" ? count >= at : fault !== "none" && count === at) {
          const writes = name === "writeFileSync" || (name === "appendFileSync" && fault !== "kill");
          if (writes && count === at && fault !== "EROFS")
            real[name](args[0], args[1].slice(0, args[1].length / 2));
          throw fail(fault);
        }
        const crosses =
          name === "renameSync" && args.filter((path) => path.includes(".dotfiles_backup")).length === 1;
        if (otherDisk && crosses) throw fail("EXDEV");
        // Waiting for the disk is most of the time that this would take.
        return name === "writeFileSync"
          ? real[name](args[0], args[1], { ...args[2], flush: false })
          : real[name](...args);
      } finally {
        inside = false;
      }
    };
  }
  syncBuiltinESMExports();
  try {
    await work();
  } catch (error) {
    if (count < at || fault === "none") throw error;
  } finally {
    Object.assign(fs, Object.fromEntries(CHANGES.map((change) => [`${change}Sync`, real[`${change}Sync`]])));
    syncBuiltinESMExports();
  }
  return count >= at;
}

const MANIFEST = `
"vim/vimrc" = { to = "~/.vimrc", replaces = ["~/.exrc"] }
"vim/pylair" = ["~/.plugin", "~/.blocked/below/plugin"]
`;

/** One of each kind of step: a file, a folder, a file to clear, a blocked parent, and a start-up file. */
function crowdedMachine() {
  const product = makeCheckout();
  writeFiles(product.checkout, { "dotfiles/manifest.toml": MANIFEST });
  const it = machine(
    {
      ".vimrc": "my vimrc",
      ".exrc": "my exrc",
      ".plugin/deep/file": "my plugin",
      ".bashrc": "my bashrc",
      ".local/state/keep": "",
    },
    { product },
  );
  chmodSync(it.at(".vimrc"), 0o600);
  link("gone", it.at(".blocked"));
  return it;
}

/** Puts the home folder back as it is now. */
function checkpoint(home: string) {
  const copy = join(scratchFolder(), "copy");
  cpSync(home, copy, { recursive: true, verbatimSymlinks: true });
  return () => {
    rmSync(home, { recursive: true });
    cpSync(copy, home, { recursive: true, verbatimSymlinks: true });
  };
}

/** A killed process is gone, but this one lives on, so its claim to the lock has to be taken away. */
function dropClaims(home: string) {
  const folder = dirname(join(home, RECORD));
  for (const name of fs.existsSync(folder) ? readdirSync(folder) : []) {
    if (name.startsWith("running.")) rmSync(join(folder, name));
  }
}

// The folder for the record is made before there is a record to say so, and removed after it.
const HOME_FILES = { except: /^(\.dotfiles_backup|\.local\/state\/pylair)$/ };

function expectNothingLost(home: string, original: Record<string, string>) {
  const everywhere = Object.values(snapshot(home, { except: /\.pylair-(new|old)$/ }));
  for (const [name, about] of Object.entries(original)) {
    if (!about.startsWith("folder"))
      expect(
        everywhere.some((other) => other.startsWith(about)),
        name,
      ).toBe(true);
  }
}

describe.each([
  ["kill", false],
  ["kill", true],
  ["ENOSPC", true],
  ["EROFS", false],
] as const)("%s (backups on another disk: %s)", (fault, otherDisk) => {
  test.each(["install", "uninstall"] as const)("at every step of an %s loses nothing", async (operation) => {
    const it = crowdedMachine();
    const calmly = (work: () => Promise<unknown>) => withFault("none", 0, work, otherDisk);
    const original = snapshot(it.home, HOME_FILES);
    const empty = checkpoint(it.home);
    await it.install();
    const installed = snapshot(it.home, HOME_FILES);
    const reset = operation === "install" ? empty : checkpoint(it.home);

    let step = 1;
    for (; ; step++) {
      reset();
      if (!(await withFault(fault, step, it[operation], otherDisk))) break;
      dropClaims(it.home);
      expectNothingLost(it.home, original);
      const broken = checkpoint(it.home);

      await calmly(it.uninstall);
      expect(snapshot(it.home, HOME_FILES), `undone after step ${step}`).toMatchObject(original);
      const extra = Object.entries(snapshot(it.home, HOME_FILES)).filter(([name]) => !(name in original));
      // A folder that could not be removed is no reason to fail, and is empty.
      expect(extra.filter(([, about]) => fault === "kill" || !about.startsWith("folder"))).toEqual([]);

      broken();
      await calmly(it.install);
      expect(snapshot(it.home, HOME_FILES), `finished after step ${step}`).toEqual(installed);
      await calmly(it.uninstall);
      expect(snapshot(it.home, HOME_FILES), `finished, then undone, after step ${step}`).toMatchObject(
        original,
      );
    }
    expect(step).toBeGreaterThan(15);
  });
});

test("a failure names the step and its cause", async () => {
  const it = crowdedMachine();
  writeFileSync(it.at(".dotfiles_backup"), "a file");
  await expect(it.install()).rejects.toThrow(/\.dotfiles_backup must be a folder/);
  rmSync(it.at(".dotfiles_backup"));
  const messages: string[] = [];
  await withFault("ENOSPC", 12, () => it.install().catch((error) => messages.push(error.message)));
  expect(messages.join()).toMatch(/^could not (write|link|clear) .*: ENOSPC.*\nNo file was lost/);
});

test("runs at once take turns", async () => {
  const it = crowdedMachine();
  const original = snapshot(it.home);
  const outcomes = await Promise.all([it.install(), it.install(), it.install()]);
  expect(outcomes.map(({ status }) => status).sort()).toEqual(["applied", "unchanged", "unchanged"]);
  expect(it.backups()).toHaveLength(1);
  await it.uninstall();
  expect(snapshot(it.home)).toEqual(original);
});

test("a claim from before the last restart does not count, whoever has its process number now", async () => {
  const it = crowdedMachine();
  const claim = `.local/state/pylair/running.${process.pid}.old`;
  writeFiles(it.home, { [claim]: "" });
  fs.utimesSync(it.at(claim), 1000, 1000);
  expect((await it.install()).status).toBe("applied");
});
