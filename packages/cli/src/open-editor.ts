import { spawnSync } from "node:child_process";

const COMMAND_NOT_FOUND = 127;

/** Opens a file in the user's editor and waits for it. */
export function openEditor(file: string): void {
  const chosen = process.env.VISUAL || process.env.EDITOR;
  if (!chosen && !process.stdin.isTTY) throw new Error(`no terminal and no $EDITOR to open ${file} in`);
  for (const editor of chosen ? [chosen] : ["nvim", "vim", "vi"]) {
    // The variable is shell code, such as `code --wait`. The file's name is not, so it goes as an argument.
    const script = chosen ? `${editor} "$1"` : `command -v ${editor} >/dev/null || exit 127; ${editor} "$1"`;
    const { status, signal } = spawnSync("/bin/sh", ["-c", script, "sh", file], { stdio: "inherit" });
    if (status === 0) return;
    if (status !== COMMAND_NOT_FOUND) throw new Error(`${editor} ended with ${signal ?? `status ${status}`}`);
  }
  throw new Error(`no editor found to open ${file} in; set $EDITOR`);
}
