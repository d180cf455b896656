import { existsSync } from "node:fs";
import { join } from "node:path";

/** The files and packages, in any of `folders`, that importing these dotted names would start in. */
export function pluginFiles(modules: readonly string[], folders: readonly string[]): string[] {
  const candidates = [...new Set(folders)].flatMap((folder) =>
    modules.flatMap((name) => {
      const parts = name.split(".");
      // Only the plugin's own package counts whole. The one above may be the project, which changes all day.
      const above = parts
        .slice(1)
        .map((_, count) => join(folder, ...parts.slice(0, count + 1), "__init__.py"));
      return [...above, join(folder, ...parts), `${join(folder, ...parts)}.py`];
    }),
  );
  return [...new Set(candidates)].filter((path) => existsSync(path));
}
