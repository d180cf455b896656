import { join } from "node:path";
import type { Variables } from "@pylair/project";
import { realPath } from "../disk.ts";
import { isBelow, type Places } from "../places.ts";
import { dotfilesOf, mainOf, type Product } from "../product.ts";
import type { Choices } from "../record/record.ts";
import { launcherScript } from "./launcher.ts";
import { type Dotfile, expandPlace, readManifest } from "./manifest.ts";
import type { Item } from "./plan.ts";

/** Items that are put in place all together or not at all, such as `init.lua` and the lack of `init.vim`. */
export type ItemGroup = readonly Item[];

export function wantedGroups(
  product: Product,
  choices: Choices,
  env: Variables,
  places: Places,
): ItemGroup[] {
  const installed = product.checkout === undefined ? { folder: places.app } : product;
  const needsCopy = installed !== product && realPath(places.app) !== product.folder;
  const isChosen = ({ editor, config }: Dotfile): boolean =>
    (editor === undefined || choices.editors.includes(editor)) && !(config && choices.keepConfig);

  const links = readManifest(dotfilesOf(product))
    .filter(isChosen)
    .flatMap(({ file, to, replaces }) => {
      const target = join(dotfilesOf(installed), file);
      // Under each of Neovim's names, a link and what it replaces belong together.
      const names = to.startsWith("{nvim") ? choices.nvimNames.map((name) => [name]) : [choices.nvimNames];
      return names.flatMap((name) =>
        expandPlace(to, env, name).map((path): ItemGroup => {
          const hidden = replaces.flatMap((place) => expandPlace(place, env, name));
          return [...hidden.map((path): Item => ({ kind: "nothing", path })), { kind: "link", path, target }];
        }),
      );
    });

  const text = launcherScript(mainOf(installed.folder), process.execPath);
  const copy: ItemGroup[] = needsCopy ? [[{ kind: "copy", path: places.app, from: product.folder }]] : [];
  const groups = [...copy, [{ kind: "script", path: places.launcher, text } as const], ...links];
  checkOverlaps(
    groups.flat().map((item) => item.path),
    places,
  );
  return groups;
}

/** The paths at which a user's own vimrc or init file would be in the way. */
export function configPaths(product: Product, env: Variables, nvimNames: readonly string[]): string[] {
  return readManifest(dotfilesOf(product))
    .filter(({ config }) => config)
    .flatMap(({ to, replaces }) => [to, ...replaces])
    .flatMap((place) => expandPlace(place, env, nvimNames));
}

function checkOverlaps(paths: readonly string[], { record, backups }: Places): void {
  const all = [...paths, record, backups];
  for (const [index, path] of all.entries()) {
    const other = all.find((other, at) => at !== index && (other === path || isBelow(other, path)));
    if (other === path) throw new Error(`the manifest puts two things at ${path}`);
    if (other !== undefined) throw new Error(`the manifest cannot use both ${path} and ${other}, inside it`);
  }
}
