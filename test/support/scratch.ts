import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

export type Files = Record<string, string | Uint8Array>;

export function writeFiles(root: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
}

/** A new folder that holds `files` and is removed when the current test ends. */
export function scratchFolder(files: Files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "pylair-test-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}

/** Variables for a child process that keep it out of the real home and the real Python environment. */
export function scratchEnv(home = scratchFolder()): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(XDG_|VIRTUAL_ENV|CONDA_|PYTHON|PYENV_|NVIM|VIM(INIT|RUNTIME)?$|MYVIMRC|ZDOTDIR)/.test(name),
  );
  return { ...Object.fromEntries(inherited), HOME: home, LANG: "C.UTF-8" };
}
