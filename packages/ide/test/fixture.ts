import { dirname } from "node:path";
import { diskHost, Program } from "@pylair/inference";
import { SymbolIndex } from "../src/index.ts";

const CURSOR = "⎸";

/**
 * A project in memory, under /project, with installed packages under /site. `files` is the text of main.py, or
 * texts by path, where `site/…` is installed. The file that holds the cursor mark is the current one.
 */
export function fixture(files) {
  const named = typeof files === "string" ? { "main.py": files } : files;
  const pathOf = (name) => (name.startsWith("site/") ? `/${name}` : `/project/${name}`);
  const disk = new Map(Object.entries(named).map(([name, text]) => [pathOf(name), text.replace(CURSOR, "")]));
  const [name, marked] =
    Object.entries(named).find(([, text]) => text.includes(CURSOR)) ?? Object.entries(named)[0];
  const options = {
    host: hostOver(disk),
    searchPaths: [
      { path: "/project", kind: "project" },
      { path: "/site", kind: "library" },
    ],
    pythonMinor: 12,
    platform: "linux",
    listProjectFiles: () => [...disk.keys()].filter((path) => path.startsWith("/project/")),
  };
  const analysis = new Program(options).analyze();
  const file = analysis.file(pathOf(name));
  const offset = marked.indexOf(CURSOR);
  return { analysis, file, offset, at: [analysis, file, offset], disk, index: new SymbolIndex(options) };
}

function hostOver(disk) {
  const isMade = (path) => /^\/(project|site)(\/|$)/.test(path) || path === "/";
  const stamps = new Map();
  const listing = (folder) => {
    const below = [...disk.keys()].filter((path) => path.startsWith(`${folder}/`));
    const entries = below.map((path) => [
      path.slice(folder.length + 1).split("/")[0],
      dirname(path) === folder ? "file" : "folder",
    ]);
    return entries.length > 0 ? new Map(entries) : undefined;
  };
  return {
    readFile: (path) => (isMade(path) ? disk.get(path) : diskHost.readFile(path)),
    readFolder: (path) => (isMade(path) ? listing(path) : diskHost.readFolder(path)),
    stamp(path) {
      if (!isMade(path)) return diskHost.stamp(path);
      const content = disk.get(path) ?? [...(listing(path)?.keys() ?? [])].join();
      if (!stamps.has(content)) stamps.set(content, stamps.size);
      return disk.has(path) || content !== "" ? stamps.get(content) : undefined;
    },
  };
}

/** Runs sliced work to its end. */
export function finish(work) {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

export const applied = (text, { start, end, text: inserted }) =>
  text.slice(0, start) + inserted + text.slice(end);
