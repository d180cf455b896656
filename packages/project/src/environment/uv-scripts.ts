/** A script may declare its own dependencies (PEP 723), and `uv run` then keeps an environment for it. */
import { basename, join, resolve } from "node:path";
import { parse } from "smol-toml";
import type { Disk } from "../disk.ts";
import { statOf } from "../paths.ts";
import { type Variables, xdgHome } from "../xdg.ts";
import { layoutOfFolder } from "./layout.ts";
import { tomlString } from "./managers.ts";

export interface ScriptMetadata {
  readonly dependencies: readonly string[];
  readonly requiresPython: string | undefined;
}

const BLOCK = /^\uFEFF?# \/\/\/ script\r?\n((?:#(?: [^\r\n]*)?\r?\n)*?)# \/\/\/\r?$/m;

/** What a `# /// script` block says. Undefined if the text has none. */
export function scriptMetadata(text: string): ScriptMetadata | undefined {
  const block = BLOCK.exec(text)?.[1];
  if (block === undefined) return undefined;
  try {
    const { dependencies, "requires-python": requires } = parse(block.replace(/^# ?/gm, ""));
    return {
      dependencies: Array.isArray(dependencies) ? dependencies.map(String) : [],
      requiresPython: typeof requires === "string" ? requires : undefined,
    };
  } catch {
    return { dependencies: [], requiresPython: undefined };
  }
}

const plainName = (name: string): string => name.toLowerCase().replace(/[^a-z\d]+/g, "");

/**
 * uv names the folder after the script and a hash that is its own affair. So of the folders with the
 * script's name, those that hold its dependencies count: the one with the least besides, then the newest.
 */
export function scriptEnvironments(script: string, disk: Disk, env: Variables): string[] {
  const required = (scriptMetadata(disk.text(script) ?? "")?.dependencies ?? [])
    .filter((requirement) => !requirement.includes(";"))
    .map((requirement) => plainName(/^\s*[\w.-]*/.exec(requirement)?.[0] ?? ""));
  const configured = tomlString(join(xdgHome("config", env), "uv/uv.toml"), ["cache-dir"], disk);
  const cache = resolve(env.UV_CACHE_DIR || configured || join(xdgHome("cache", env), "uv"));
  const stem = plainName(basename(script).replace(/\.\w+$/, ""));
  return disk
    .list(cache)
    .filter((name) => name.startsWith("environments-"))
    .flatMap((store) => disk.list(join(cache, store)).map((name) => join(cache, store, name)))
    .filter((folder) => plainName(basename(folder).replace(/-?[\da-f]{16}$/, "")) === stem)
    .map((folder) => ({
      folder,
      packages: packagesIn(folder, disk, env),
      time: statOf(folder)?.mtimeMs ?? 0,
    }))
    .filter(({ packages }) => required.every((name) => packages.includes(name)))
    .sort((a, b) => a.packages.length - b.packages.length || b.time - a.time)
    .map(({ folder }) => folder);
}

function packagesIn(prefix: string, disk: Disk, env: Variables): string[] {
  return (layoutOfFolder(prefix, disk, env)?.sitePackages ?? [])
    .flatMap((site) => disk.list(site))
    .filter((name) => name.endsWith(".dist-info"))
    .map((name) => plainName(name.slice(0, name.indexOf("-"))));
}
