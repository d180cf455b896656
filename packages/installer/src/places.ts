import { isAbsolute, join, resolve } from "node:path";
import { cacheFolder, dataFolder, homeFolder, isInside, stateFolder, type Variables } from "@pylair/project";

/** Where an install keeps its own things. */
export interface Places {
  readonly home: string;
  readonly launcher: string;
  readonly backups: string;
  readonly record: string;
  /** The copy of pylair, when it does not run from a checkout. */
  readonly app: string;
  readonly tools: string;
  readonly vimLsp: string;
  readonly shellSnippet: string;
  readonly cache: string;
}

export function placesOf(env: Variables): Places {
  if (!isAbsolute(homeFolder(env))) throw new Error(`HOME must be an absolute path, and is "${env.HOME}"`);
  const home = resolve(homeFolder(env));
  const data = dataFolder(env);
  return {
    home,
    launcher: join(home, ".local/bin/pylair"),
    backups: join(home, ".dotfiles_backup"),
    record: join(stateFolder(env), "install.json"),
    app: join(data, "app"),
    tools: join(data, "tools"),
    vimLsp: join(data, "vim-lsp"),
    shellSnippet: join(data, "shell.sh"),
    cache: cacheFolder(env),
  };
}

export const isBelow = (path: string, folder: string): boolean => path !== folder && isInside(path, folder);

/** A path as the user would type it. */
export function shorten(path: string, home: string): string {
  return isBelow(path, home) ? join("~", path.slice(home.length)) : path;
}

export const shellQuote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
