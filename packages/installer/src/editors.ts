import { accessSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { homeFolder, type Variables, xdgHome } from "@pylair/project";

export const EDITORS = ["vim", "nvim"] as const;
export type Editor = (typeof EDITORS)[number];

export const EDITOR_NAMES: Readonly<Record<Editor, string>> = { vim: "Vim", nvim: "Neovim" };

export function findProgram(name: string, env: Variables): string | undefined {
  const folders = (env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  return folders.map((folder) => join(folder, name)).find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The name of Neovim's folders. */
export function nvimName(env: Variables): string {
  const name = env.NVIM_APPNAME || "nvim";
  if (isAbsolute(name) || name.split("/").some((part) => part === "." || part === "..")) {
    throw new Error(`NVIM_APPNAME must name a folder below the config folder, and is "${name}"`);
  }
  return name;
}

/** Vim 9.1 reads its XDG folder instead of `~/.vim` when the only vimrc is there. Older ones never do. */
export function vimFolders(env: Variables): string[] {
  const xdg = join(xdgHome("config", env), "vim");
  return [join(homeFolder(env), ".vim"), ...(existsSync(join(xdg, "vimrc")) ? [xdg] : [])];
}

function foldersIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** What a plugin manager has fetched is loaded only by the user's own vimrc, so it counts only with that. */
export function hasOwnVimLsp(env: Variables, keepsConfig: boolean): boolean {
  return vimFolders(env).some((vim) => {
    const packs = foldersIn(join(vim, "pack")).flatMap((pack) => [
      ...foldersIn(join(pack, "start")),
      join(pack, "opt/vim-lsp"),
    ]);
    const managed = keepsConfig ? ["plugged", "bundle"].flatMap((name) => foldersIn(join(vim, name))) : [];
    return [vim, ...packs, ...managed].some((plugin) => existsSync(join(plugin, "autoload/lsp/omni.vim")));
  });
}
