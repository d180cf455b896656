import { join } from "node:path";
import { readOptionalText } from "@pylair/project";

const ASSIGNED = /^(?:__version__|version)(?:: *str)?(?: *= *\w+)* *= *["'](\d[^"'\n]*)["']/m;
const IN_METADATA = /^Version: *(\S+)/m;
const MODULES = ["__init__.py", "_version.py", "version.py", "__about__.py", "__version__.py"];

/** Most `conf.py` files compute the version. This looks in the places that they take it from. */
export function projectVersion(root: string | undefined, tops: readonly string[]): string {
  const inRoot = (name: string): string => (root && readOptionalText(join(root, name))) ?? "";
  const table = /^\[(?:project|tool\.poetry)\]$[\s\S]*?(?=^\[|(?![\s\S]))/m.exec(inRoot("pyproject.toml"));
  const stated = ASSIGNED.exec(table?.[0] ?? "")?.[1];
  if (stated) return stated;
  for (const file of tops.flatMap((top) => [top, ...MODULES.map((name) => join(top, name))])) {
    const assigned = ASSIGNED.exec(readOptionalText(file) ?? "")?.[1];
    if (assigned) return assigned;
  }
  return IN_METADATA.exec(inRoot("PKG-INFO"))?.[1] ?? "";
}
