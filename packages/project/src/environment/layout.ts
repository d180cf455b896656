/** Reads what an interpreter would report about itself from the files around it. */
import { basename, dirname, isAbsolute, join } from "node:path";
import { Disk } from "../disk.ts";
import { realPath } from "../paths.ts";
import { homeFolder, type Variables } from "../xdg.ts";
import type { Environment, PythonVersion } from "./environment.ts";

export type Layout = Omit<Environment, "foundBy">;

/** An installation that has a standard library of its own, which a virtual environment lacks. */
interface Installation {
  readonly prefix: string;
  readonly stdlib: string;
}

/** Such as `python3.12`, the free-threaded `python3.13t`, and `pypy3.10`. */
const LIBRARY_NAME = /^(?:python|pypy)3\.\d+t?$/;
const LIB_FOLDERS = ["lib", "lib64"];

/** On macOS `/usr/bin/python3` only hands over to one of these. */
const APPLE_PYTHONS = [
  "/Applications/Xcode.app/Contents/Developer/usr/bin/python3",
  "/Library/Developer/CommandLineTools/usr/bin/python3",
];

export function parseVersion(text: string): PythonVersion | undefined {
  const match = /(\d+)\.(\d+)/.exec(text);
  return match ? { major: Number(match[1]), minor: Number(match[2]) } : undefined;
}

export const newestFirst = (names: readonly string[]): string[] => {
  // A numeric collator would do, but loading one takes longer than the rest of start-up.
  const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(9, "0"));
  return names.toSorted((a, b) => (padded(a) < padded(b) ? 1 : -1));
};

/** The environment in a folder, if it holds one. Its packages are of use even if its interpreter is gone. */
export function layoutOfFolder(prefix: string, disk: Disk, env: Variables): Layout | undefined {
  if (!disk.isFolder(prefix)) return undefined;
  const executable = ["python", "python3"]
    .map((name) => join(prefix, "bin", name))
    .find((path) => disk.isFile(path));
  if (disk.isFile(join(prefix, "pyvenv.cfg"))) return virtualLayout(prefix, executable, disk, env);
  return executable === undefined ? undefined : layoutOfExecutable(executable, disk, env);
}

export function layoutOfExecutable(executable: string, disk: Disk, env: Variables): Layout {
  const prefix = dirname(dirname(executable));
  if (disk.isFile(join(prefix, "pyvenv.cfg"))) return virtualLayout(prefix, executable, disk, env);
  const base = findInstallation(executable, disk);
  return {
    executable,
    prefix: base?.prefix ?? prefix,
    isVirtual: false,
    version: parseVersion(basename(base?.stdlib ?? executable)),
    stdlib: base?.stdlib,
    sitePackages: base ? existing(systemSites(base, env), disk) : [],
  };
}

/** The version of an interpreter, from the files around it. */
export const pythonVersionOf = (executable: string): PythonVersion | undefined =>
  layoutOfExecutable(executable, new Disk(), {}).version;

function virtualLayout(prefix: string, executable: string | undefined, disk: Disk, env: Variables): Layout {
  const config = readPyvenvConfig(prefix, disk);
  const stated = parseVersion(config.get("version") ?? config.get("version_info") ?? "");
  const names = libraryNames(prefix, disk);
  const name = names.find((name) => parseVersion(name)?.minor === stated?.minor) ?? names[0];
  const version = stated ?? parseVersion(name ?? "");

  // An interpreter that was copied, not linked, leaves only `home` to lead back to its installation.
  const home = config.get("home");
  const origins = [executable, home && isAbsolute(home) ? join(home, name ?? "python3") : undefined];
  let base: Installation | undefined;
  for (const origin of origins) base ??= origin ? findInstallation(origin, disk, name) : undefined;

  const sites = name ? LIB_FOLDERS.map((lib) => join(prefix, lib, name, "site-packages")) : [];
  if (base && config.get("include-system-site-packages")?.toLowerCase() === "true") {
    sites.push(...systemSites(base, env));
  }
  const sitePackages = existing(sites, disk);
  return { executable, prefix, isVirtual: true, version, stdlib: base?.stdlib, sitePackages };
}

function readPyvenvConfig(prefix: string, disk: Disk): Map<string, string> {
  const lines = (disk.text(join(prefix, "pyvenv.cfg")) ?? "").matchAll(/^([^=\n]+)=(.*)$/gm);
  return new Map([...lines].map(([, key = "", value = ""]) => [key.trim().toLowerCase(), value.trim()]));
}

function libraryNames(prefix: string, disk: Disk): string[] {
  const names = LIB_FOLDERS.flatMap((lib) => disk.list(join(prefix, lib)));
  return newestFirst(names.filter((name) => LIBRARY_NAME.test(name)));
}

/** Looks for `os.py` beside the real executable, as Python itself does. */
function findInstallation(executable: string, disk: Disk, libraryName?: string): Installation | undefined {
  const real = disk.follow(executable);
  if (process.platform === "darwin" && real === "/usr/bin/python3") {
    const apple = APPLE_PYTHONS.find((path) => disk.isFile(path));
    return apple === undefined ? undefined : findInstallation(apple, disk, libraryName);
  }
  const known = libraryName ?? (LIBRARY_NAME.test(basename(real)) ? basename(real) : undefined);
  const prefix = dirname(realPath(dirname(real)));
  for (const name of known ? [known] : libraryNames(prefix, disk)) {
    const folders = LIB_FOLDERS.map((lib) => join(prefix, lib, name));
    const stdlib = folders.find((folder) => disk.isFile(join(folder, "os.py")));
    if (stdlib !== undefined) return { prefix, stdlib };
  }
  return undefined;
}

function systemSites({ prefix, stdlib }: Installation, env: Variables): string[] {
  const name = basename(stdlib);
  const homebrew = /^(.*)\/Cellar\//.exec(prefix)?.[1];
  const isFedora = prefix === "/usr" && basename(dirname(stdlib)) === "lib64";
  const sitesIn = (folder: string): string[] =>
    LIB_FOLDERS.map((lib) => join(folder, lib, name, "site-packages"));
  return [
    ...(env.PYTHONNOUSERSITE ? [] : [userSite(prefix, name, env)]),
    ...(homebrew === undefined ? [] : sitesIn(homebrew)),
    ...(isFedora ? sitesIn("/usr/local") : []),
    // Debian and Ubuntu.
    join(prefix, "local/lib", name, "dist-packages"),
    join(prefix, "lib/python3/dist-packages"),
    join(prefix, "lib", name, "dist-packages"),
    ...sitesIn(prefix),
  ];
}

function userSite(prefix: string, name: string, env: Variables): string {
  const framework = /\.framework\/Versions\/([^/]+)$/.exec(prefix)?.[1];
  const home = homeFolder(env);
  return framework === undefined
    ? join(env.PYTHONUSERBASE || join(home, ".local"), "lib", name, "site-packages")
    : join(env.PYTHONUSERBASE || join(home, "Library/Python", framework), "lib/python/site-packages");
}

/** The folders that exist, each once: `lib64` is often a link to `lib`. */
function existing(folders: readonly string[], disk: Disk): string[] {
  const found = folders.filter((folder) => disk.isFolder(folder));
  const real = found.map(realPath);
  return found.filter((folder, index) => real.indexOf(realPath(folder)) === index);
}
