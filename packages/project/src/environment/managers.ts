/** Where poetry, pipenv, hatch, pyenv and asdf keep environments. Each function gives folders to try, best first. */
import { basename, join, resolve } from "node:path";
import { parse } from "smol-toml";
import { digest } from "../digest.ts";
import type { Disk } from "../disk.ts";
import { expandPath, isInside, realPath, upwardFrom } from "../paths.ts";
import { isTable } from "../settings/raw-setting.ts";
import { homeFolder, type Variables, xdgHome } from "../xdg.ts";
import { newestFirst } from "./layout.ts";

/** These tools name an environment after a hash of the project's place. */
const placeHash = (path: string): string => `-${digest(path, "base64url").slice(0, 8)}`;

export function poetryEnvironments(root: string, disk: Disk, env: Variables): string[] {
  if (!disk.isFile(join(root, "pyproject.toml"))) return [];
  const store = poetryStore(root, disk, env);
  const all = disk.list(store);
  if (all.length === 0) return [];
  const hash = placeHash(realPath(root));
  const names = newestFirst(all.filter((name) => name.includes(`${hash}-py`)));
  // `poetry env use` records which of several is in use.
  const isChosen = (name: string): boolean => {
    const [, project = "", version] = /^(.*)-py(.*)$/.exec(name) ?? [];
    return tomlString(join(store, "envs.toml"), [project, "minor"], disk) === version;
  };
  return [...names.filter(isChosen), ...names].map((name) => join(store, name));
}

function poetryStore(root: string, disk: Disk, env: Variables): string {
  const folder = (kind: "config" | "cache", onMac: string): string =>
    join(process.platform === "darwin" ? join(homeFolder(env), onMac) : xdgHome(kind, env), "pypoetry");
  const config = join(
    env.POETRY_CONFIG_DIR || folder("config", "Library/Application Support"),
    "config.toml",
  );
  const option = (...path: string[]): string | undefined =>
    tomlString(join(root, "poetry.toml"), path, disk) ?? tomlString(config, path, disk);
  const cache = env.POETRY_CACHE_DIR || option("cache-dir") || folder("cache", "Library/Caches");
  const store = env.POETRY_VIRTUALENVS_PATH || option("virtualenvs", "path") || "{cache-dir}/virtualenvs";
  return expandPath(store.split("{cache-dir}").join(cache), root, env);
}

export function tomlString(file: string, path: readonly string[], disk: Disk): string | undefined {
  try {
    let value: unknown = parse(disk.text(file) ?? "");
    for (const key of path) value = isTable(value) ? value[key] : undefined;
    return typeof value === "string" ? value : undefined;
  } catch {
    // Another tool's broken file is for that tool to report.
    return undefined;
  }
}

export function pipenvEnvironments(root: string, disk: Disk, env: Variables): string[] {
  if (!disk.isFile(join(root, "Pipfile"))) return [];
  const store = expandPath(env.WORKON_HOME || join(xdgHome("data", env), "virtualenvs"), root, env);
  // A `.venv` that is a file holds a path, or the name of an environment in the store.
  const named = env.PIPENV_CUSTOM_VENV_NAME || disk.text(join(root, ".venv"))?.trim();
  if (named) return [expandPath(named, named.includes("/") ? root : store, env)];
  const hashes = [root, realPath(root)].map((folder) => placeHash(join(folder, "Pipfile")));
  const names = disk.list(store).filter((name) => hashes.some((hash) => name.includes(hash)));
  return names.map((name) => join(store, name));
}

export function hatchEnvironments(root: string, disk: Disk, env: Variables): string[] {
  const pyproject = join(root, "pyproject.toml");
  if (!disk.isFile(pyproject)) return [];
  const ownPath =
    tomlString(join(root, "hatch.toml"), ["envs", "default", "path"], disk) ??
    (disk.text(pyproject)?.includes("hatch.envs") &&
      tomlString(pyproject, ["tool", "hatch", "envs", "default", "path"], disk));
  if (ownPath) return [expandPath(ownPath, root, env)];

  const folder = (kind: "config" | "data"): string =>
    join(
      process.platform === "darwin"
        ? join(homeFolder(env), "Library/Application Support")
        : xdgHome(kind, env),
      "hatch",
    );
  const config = env.HATCH_CONFIG || join(folder("config"), "config.toml");
  const data = env.HATCH_DATA_DIR || tomlString(config, ["dirs", "data"], disk) || folder("data");
  const store = expandPath(
    tomlString(config, ["dirs", "env", "virtual"], disk) ?? join(data, "env/virtual"),
    root,
    env,
  );
  if (!disk.isFolder(store)) return [];

  const name = (tomlString(pyproject, ["project", "name"], disk) ?? "").toLowerCase().replace(/[-_.]+/g, "-");
  // A store inside the project, or `~/.virtualenvs`, holds the environments themselves.
  const isFlat = isInside(store, root) || store === join(homeFolder(env), ".virtualenvs");
  const own = isFlat ? store : join(store, name, placeHash(realPath(root)).slice(1));
  // The default one has the project's name. Those of hatch's own commands lack its dependencies.
  const others = isFlat ? [] : disk.list(own).filter((other) => !other.startsWith("hatch-"));
  return [name, ...others].map((one) => join(own, one));
}

const pyenvHome = (env: Variables): string => env.PYENV_ROOT || join(homeFolder(env), ".pyenv");
const asdfHome = (env: Variables): string => env.ASDF_DATA_DIR || join(homeFolder(env), ".asdf");

/** The versions chosen for this shell or project. The global choice counts only behind a shim on PATH. */
export function pyenvVersions(root: string, disk: Disk, env: Variables, shimHome?: string): string[] {
  const home = shimHome ?? pyenvHome(env);
  const files = [...upwardFrom(root)].map((folder) => join(folder, ".python-version"));
  if (shimHome !== undefined) files.push(join(home, "version"));
  const file = files.find((path) => disk.isFile(path));
  const chosen = env.PYENV_VERSION || (file && disk.text(file)) || "";
  return installed(chosen.replace(/#.*/g, "").split(/[\s:]+/), join(home, "versions"), disk);
}

export function asdfVersions(root: string, disk: Disk, env: Variables, shimHome?: string): string[] {
  const folders = [...upwardFrom(root), ...(shimHome === undefined ? [] : [homeFolder(env)])];
  let chosen = env.ASDF_PYTHON_VERSION || undefined;
  for (const folder of folders) {
    chosen ??= /^python[ \t]+([^#\n]*)/m.exec(disk.text(join(folder, ".tool-versions")) ?? "")?.[1];
  }
  return installed((chosen ?? "").split(/\s+/), resolve(shimHome ?? asdfHome(env), "installs/python"), disk);
}

/** `3.12` means the newest `3.12.x`. Only names listed in `store` are taken, so a file cannot name a path. */
function installed(wanted: readonly string[], store: string, disk: Disk): string[] {
  const system = wanted.indexOf("system");
  return (system < 0 ? wanted : wanted.slice(0, system)).filter(Boolean).flatMap((version) => {
    const names = disk.list(store);
    // pyenv-virtualenv's `3.12.1/envs/web` is also linked into the store as `web`.
    const name = version.includes("/envs/") ? basename(version) : version;
    const matches = names.includes(name) ? [name] : names.filter((other) => other.startsWith(`${name}.`));
    return newestFirst(matches).map((match) => join(store, match));
  });
}
