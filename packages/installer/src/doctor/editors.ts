/** Starts each editor with the user's own config, and asks the plugin which client it would use. */
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Variables } from "@pylair/project";
import { runProcess } from "@pylair/runtime";
import { EDITOR_NAMES, EDITORS, type Editor, findProgram } from "../editors.ts";
import { note, ok, problem, type Result } from "./checkup.ts";

const PATIENCE_MS = 20_000;
const HEADLESS: Readonly<Record<Editor, string>> = { vim: "--not-a-term", nvim: "--headless" };
const ASK = "call writefile([exists('g:loaded_pylair') ? pylair#client() : 'absent'], $PYLAIR_ANSWER)";

async function clientOf(editor: Editor, command: string, env: Variables): Promise<string | undefined> {
  const folder = mkdtempSync(join(tmpdir(), "pylair-doctor-"));
  const answer = join(folder, "answer");
  try {
    const args = [HEADLESS[editor], "-n", "-i", "NONE", "-c", ASK, "-c", "qall!"];
    const request = { command, args, env: { ...env, PYLAIR_ANSWER: answer }, timeoutMs: PATIENCE_MS };
    // An error in the user's config makes Vim wait for Enter.
    await runProcess({ ...request, input: "\r".repeat(9) }).catch(() => undefined);
    return existsSync(answer) ? readFileSync(answer, "utf8").trim() : undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function checkEditor(editor: Editor, env: Variables): Promise<Result> {
  const command = findProgram(editor, env);
  if (command === undefined) {
    return note(`${EDITOR_NAMES[editor]} is not on PATH`, 'to use it, install it and run "pylair install"');
  }
  const about = await runProcess({ command, args: ["--version"], env, timeoutMs: PATIENCE_MS }).catch(
    () => undefined,
  );
  const name = `${EDITOR_NAMES[editor]} ${/\d+\.\d+[.\d]*/.exec(about?.stdout ?? "")?.[0] ?? "?"}`;
  const getVimLsp = 'for all features, run "pylair install" with a network: it fetches vim-lsp';
  switch (await clientOf(editor, command, env)) {
    case "nvim":
      return ok(`${name}, through its own client`);
    case "lsp":
      return ok(`${name}, through vim-lsp`);
    case "ale":
      return note(`${name}, through ALE`, getVimLsp);
    case "bare":
      return note(`${name} has no LSP client, so only gq, K and :make work`, getVimLsp);
    case "absent":
      return note(
        `${name} does not load pylair's plugin`,
        `run "pylair install --editor ${editor}", and keep 'packpath' whole. It needs Vim 8.2 or Neovim 0.7`,
      );
    default:
      return problem(`${name} does not start cleanly`, `run "${editor}" and look at :messages`);
  }
}

export function checkEditors(env: Variables): Promise<Result[]> {
  return Promise.all(EDITORS.map((editor) => checkEditor(editor, env)));
}
