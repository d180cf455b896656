import { existsSync } from "node:fs";
import { join, normalize } from "node:path";
import { homeFolder, readConfigText, type Variables, xdgHome } from "@pylair/project";
import { parse } from "smol-toml";
import * as v from "valibot";
import { EDITORS, vimFolders } from "../editors.ts";
import { isBelow } from "../places.ts";

const PLACE = /^(~|\{(?:config|data|vim|nvim|nvim-data)\})\/(.*[^/])\/?$/;

const place = v.pipe(
  v.string(),
  v.regex(PLACE, "a place must start with ~/, {config}/, {data}/, {vim}/, {nvim}/ or {nvim-data}/"),
  v.check(
    (text) => !text.split("/").some((part) => part === ".." || part === "."),
    'a place cannot hold ".."',
  ),
);

const line = v.strictObject({
  to: place,
  editor: v.optional(v.picklist(EDITORS)),
  /** Whether `--keep-config` leaves it out. */
  config: v.optional(v.boolean(), false),
  /** Files that it would hide or clash with. */
  replaces: v.optional(v.array(place), []),
});

export type Dotfile = v.InferOutput<typeof line> & { readonly file: string };

export function readManifest(dotfiles: string): Dotfile[] {
  const path = join(dotfiles, "manifest.toml");
  try {
    return Object.entries(parse(readConfigText(path))).flatMap(([file, places]) =>
      [places].flat().map((value) => readLine(dotfiles, file, value)),
    );
  } catch (error) {
    throw new Error(`${path}: ${error instanceof Error ? error.message : error}`);
  }
}

function readLine(dotfiles: string, file: string, value: unknown): Dotfile {
  const result = v.safeParse(line, typeof value === "string" ? { to: value } : value);
  if (!result.success) throw new Error(`"${file}": ${result.issues[0].message}`);
  const source = join(dotfiles, file);
  if (!isBelow(source, dotfiles) || !existsSync(source)) throw new Error(`"${file}" is not in ${dotfiles}`);
  return { ...result.output, file };
}

/** One place of the manifest may be several paths, as when Neovim is set up under several names. */
export function expandPlace(text: string, env: Variables, nvimNames: readonly string[]): string[] {
  const [, start = "", rest = ""] = PLACE.exec(text) ?? [];
  const folders: Record<string, readonly string[]> = {
    "~": [homeFolder(env)],
    "{config}": [xdgHome("config", env)],
    "{data}": [xdgHome("data", env)],
    "{vim}": vimFolders(env),
    "{nvim}": nvimNames.map((name) => join(xdgHome("config", env), name)),
    "{nvim-data}": nvimNames.map((name) => join(xdgHome("data", env), name)),
  };
  return (folders[start] ?? []).map((folder) => normalize(join(folder, rest)));
}
