import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { repository } from "../../../test/support/outside.ts";
import { type Files, scratchFolder, writeFiles } from "../../../test/support/scratch.ts";
import { install, reload, uninstall } from "../src/index.ts";

export const NVIM_PLUGIN = ".local/share/nvim/site/pack/pylair/start/pylair";
export const VIM_PLUGIN = ".vim/pack/pylair/start/pylair";
export const RECORD = ".local/state/pylair/install.json";

const MAIN = "console.log(JSON.stringify(process.argv.slice(2)));\n";

/** The real dotfiles, with a command that only prints its arguments. */
export function makeCheckout(checkout = join(scratchFolder(), "checkout")) {
  writeFiles(checkout, { "install.ts": "", "packages/cli/dist/pylair.cjs": MAIN });
  cpSync(join(repository, "dotfiles"), join(checkout, "dotfiles"), { recursive: true });
  return { checkout, folder: join(checkout, "packages/cli") };
}

/** The same, as npm unpacks it. */
export function makePackage() {
  const folder = scratchFolder({ "dist/pylair.cjs": MAIN, "package.json": "{}" });
  cpSync(join(repository, "dotfiles"), join(folder, "assets/dotfiles"), { recursive: true });
  return { folder };
}

export function link(target: string, path: string) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

/** Every path below a folder, with all that a restore must bring back. */
export function snapshot(root: string, { times = false, except = /^\.dotfiles_backup$/ } = {}) {
  const found: Record<string, string> = {};
  const visit = (name: string) => {
    if (except.test(name)) return;
    const path = join(root, name);
    const stats = lstatSync(path);
    const about = `${(stats.mode & 0o7777).toString(8)}${times ? ` ${stats.ino} ${stats.mtimeMs}` : ""}`;
    if (stats.isSymbolicLink()) found[name] = `link ${about} ${readlinkSync(path)}`;
    else if (stats.isFile()) found[name] = `file ${about} ${readFileSync(path, "latin1")}`;
    else found[name] = `${stats.isDirectory() ? "folder" : "special"} ${about}`;
    if (stats.isDirectory()) for (const child of readdirSync(path)) visit(join(name, child));
  };
  for (const name of readdirSync(root)) visit(name);
  return found;
}

export const EVERYTHING = { times: true, except: /^$/ };

/** A home folder, and the operations on it. Nothing is fetched unless a test asks for it. */
export function machine(files: Files = {}, { product = makeCheckout(), name = "home", env: more = {} } = {}) {
  const home = join(scratchFolder(), name);
  mkdirSync(home);
  writeFiles(home, files);
  const env = { HOME: home, PATH: "", SHELL: "/bin/bash", ...more };
  const said: string[] = [];
  const base = { product, env, say: (line: string) => said.push(line) };
  const at = (path: string) => join(home, path);
  const backups = () =>
    existsSync(at(".dotfiles_backup")) ? readdirSync(at(".dotfiles_backup")).sort() : [];
  return {
    home,
    env,
    product,
    at,
    backups,
    said: () => said.join("\n"),
    read: (path: string) => readFileSync(at(path), "utf8"),
    backup: (path: string, index = -1) => at(join(".dotfiles_backup", backups().at(index) ?? "none", path)),
    install: (options = {}) => install({ ...base, extras: [], ...options }),
    reload: (options = {}) => reload({ ...base, ...options }),
    uninstall: (options = {}) => uninstall({ ...base, ...options }),
  };
}
