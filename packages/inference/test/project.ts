import { basename, dirname, join } from "node:path";
import { diskHost, type Host, Program } from "../src/index.ts";

const root = "/project";

/** A project held in memory, for Python 3.12 on Linux. Its folder `site` stands for installed packages. */
export function projectOf(files: Record<string, string>) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [join(root, name), text]));
  const folders = new Map();
  for (const path of texts.keys()) {
    for (let entry = path; entry !== root; entry = dirname(entry)) {
      if (!folders.has(dirname(entry))) folders.set(dirname(entry), new Map());
      folders.get(dirname(entry)).set(basename(entry), entry === path ? "file" : "folder");
    }
  }
  const isHeld = (path: string) => path.startsWith(root);
  const host: Host = {
    readFile: (path) => (isHeld(path) ? texts.get(path) : diskHost.readFile(path)),
    readFolder: (path) => (isHeld(path) ? folders.get(path) : diskHost.readFolder(path)),
    stamp: (path) => (isHeld(path) ? 1 : diskHost.stamp(path)),
  };
  const site = join(root, "site");
  const program = new Program({
    host,
    pythonMinor: 12,
    platform: "linux",
    searchPaths: [
      { path: root, kind: "project" },
      { path: site, kind: "library" },
    ],
    listProjectFiles: () =>
      [...texts.keys()].filter((path) => !path.startsWith(site) && /\.pyi?$/.test(path)),
  });
  return { program, root };
}
