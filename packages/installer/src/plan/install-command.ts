import type { Editor } from "../editors.ts";
import type { Choices } from "../record/record.ts";
import type { Extra } from "./plan.ts";

/**
 * The command to advise for adding an editor or some downloads. It spells out the earlier choices, since a bare
 * `pylair install` would replace a config that was kept, and fetch what was declined.
 */
export function installCommand(
  choices: Choices | undefined,
  add: { editor?: Editor; extras?: readonly Extra[] },
): string {
  if (choices === undefined) return "pylair install";
  const { editor, extras = [] } = add;
  return [
    "pylair install",
    choices.keepConfig && "--keep-config",
    editor && `--editor ${[...new Set([...choices.editors, editor])].join(",")}`,
    !extras.includes("tools") && "--no-tools",
    !extras.includes("vim-lsp") && "--no-vim-lsp",
  ]
    .filter(Boolean)
    .join(" ");
}
