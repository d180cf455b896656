/** The settings of a folder above the root, as a subproject takes them over. */
import { relative } from "node:path";
import { expandPath, statOf } from "../paths.ts";
import type { Variables } from "../xdg.ts";
import type { Assignment } from "./layers.ts";

/** `.gitignore` patterns for a folder, as they read from `below`, a path inside it. */
function patternsBelow(patterns: readonly string[], below: string): string[] {
  return patterns.flatMap((pattern) => {
    const [, bang = "", body = ""] = /^(!?)(.*)$/s.exec(pattern) ?? [];
    if (!body.slice(0, -1).includes("/") || body.startsWith("**/")) return [pattern];
    const parts = body.replace(/^\//, "").split("/");
    for (const name of below.split("/")) {
      if (parts[0] === "**") break;
      if (![name, "*"].includes(parts.shift() ?? "")) return [];
    }
    return parts.join("") === "" ? [] : [`${bang}/${parts.join("/")}`];
  });
}

/** Paths keep pointing where they did. The API reference is about one project, so its settings stay behind. */
export function inherited(
  assignment: Assignment,
  folder: string,
  root: string,
  env: Variables,
): Assignment[] {
  const { key, value } = assignment;
  const words = [value].flat().map(String);
  const [first = "", ...rest] = words;
  const absolute = (path: string): string => expandPath(path, folder, env);
  const withValue = (changed: unknown): Assignment[] => [{ ...assignment, value: changed }];
  if (key.startsWith("apidoc.")) return [];
  if (key === "workspace.exclude") return withValue(patternsBelow(words, relative(folder, root)));
  if (key === "environment.extra-paths") return withValue(words.map(absolute));
  if (key === "environment.python" && first && (first.includes("/") || statOf(absolute(first))))
    return withValue(absolute(first));
  if (key.endsWith(".command") && first.includes("/")) return withValue([absolute(first), ...rest]);
  return [assignment];
}
