import { join } from "node:path";
import { readOptionalText } from "@pylair/project";
import { foldersUpward, isCheckoutTop } from "@pylair/runtime";
import type { FormatterName } from "./tools/style.ts";

const HOOK = /^[ \t-]*id:[ \t]*["']?(black|yapf|ruff(?=-format))(?:-format|-jupyter)?["']?[ \t]*(?:#.*)?$/gm;

/** The formatter that the nearest config of pre-commit runs, if it runs just one. */
export function formatterHook(folder: string): { name: FormatterName; path: string } | undefined {
  for (const above of foldersUpward(folder, isCheckoutTop)) {
    const path = join(above, ".pre-commit-config.yaml");
    const text = readOptionalText(path);
    if (text === undefined) continue;
    const [name, other] = new Set([...text.matchAll(HOOK)].map(([, id]) => id as FormatterName));
    return name && !other ? { name, path } : undefined;
  }
  return undefined;
}
