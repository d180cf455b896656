import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

/** Environment variables, in the shape of `process.env`. */
export type Variables = Readonly<Record<string, string | undefined>>;

const DEFAULT_HOMES = { config: ".config", cache: ".cache", data: ".local/share", state: ".local/state" };

export function homeFolder(env: Variables = process.env): string {
  return env.HOME || homedir();
}

/** An XDG base folder. An empty or relative variable counts as unset, as that standard asks. */
export function xdgHome(kind: keyof typeof DEFAULT_HOMES, env: Variables = process.env): string {
  const value = env[`XDG_${kind.toUpperCase()}_HOME`];
  return value && isAbsolute(value) ? value : join(homeFolder(env), DEFAULT_HOMES[kind]);
}

export const configFolder = (env?: Variables): string => join(xdgHome("config", env), "pylair");
export const cacheFolder = (env?: Variables): string => join(xdgHome("cache", env), "pylair");
export const dataFolder = (env?: Variables): string => join(xdgHome("data", env), "pylair");
export const stateFolder = (env?: Variables): string => join(xdgHome("state", env), "pylair");
