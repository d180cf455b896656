import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { parse, walk } from "@pylair/parser";
import { pythonFiles } from "@pylair/project";

/** A place where real code reads an attribute, with the name erased as if it were still to be typed. */
export interface Site {
  readonly path: string;
  readonly name: string;
  readonly offset: number;
  /** Where the erased text ends: a statement of one line loses its rest too. */
  readonly end: number;
}

/** A package's source files, less its tests. */
export function sourcesIn(folder: string): string[] {
  return [...pythonFiles(folder)].filter(
    (path) => path.endsWith(".py") && !/(^|\/)(tests?|testing)\//.test(relative(folder, path)),
  );
}

export function sitesIn(folder: string): Site[] {
  return sourcesIn(folder).flatMap((path) => {
    const text = readFileSync(path, "utf8");
    const sites: Site[] = [];
    const assigned = new Set<unknown>();
    let lineEnd = 0;
    walk(parse(text).module, (node) => {
      const targets = "targets" in node ? node.targets : "target" in node ? [node.target] : [];
      for (const target of targets)
        for (const each of target && "elts" in target ? target.elts : [target]) assigned.add(each);
      const isSimple = [
        "Assign",
        "AugAssign",
        "AnnAssign",
        "Expr",
        "Return",
        "Raise",
        "Assert",
        "Delete",
      ].includes(node.kind);
      if (isSimple && !text.slice(node.start, node.end).includes("\n"))
        lineEnd = `${text}\n`.indexOf("\n", node.end);
      if (node.kind === "Attribute" && !assigned.has(node) && !node.attr.id.startsWith("__")) {
        sites.push({ path, name: node.attr.id, offset: node.attr.start, end: Math.max(lineEnd, node.end) });
      }
      return node.kind !== "JoinedStr";
    });
    return sites.sort((a, b) => a.offset - b.offset);
  });
}

export function erased({ path, offset, end }: Site): string {
  const text = readFileSync(path, "utf8");
  return text.slice(0, offset) + text.slice(end);
}
