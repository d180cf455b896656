import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { currentTool, pylair } from "../support/outside.ts";
import { type Files, scratchEnv, writeFiles } from "../support/scratch.ts";

export const hasKernel = existsSync(currentTool("jupyter")) || process.env.CI === "true";

/** A real ipykernel in a scratch folder, set up as the manual says. */
export async function startKernel(files: Files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "pylair-test-")));
  const [home, cwd] = [join(folder, "home"), join(folder, "work")];
  writeFiles(cwd, { "pyproject.toml": "", ...files });
  const { IPYTHONDIR: _, ...env } = scratchEnv(home);
  execFileSync(process.execPath, [pylair, "repl", "--install-extension"], { env });
  const frontEnd = spawn(
    currentTool("python"),
    [join(import.meta.dirname, "fixtures/kernel.py"), join(folder, "k")],
    {
      cwd,
      env,
      stdio: ["pipe", "pipe", "ignore"],
    },
  );
  const closed = once(frontEnd, "close");
  const replies = createInterface({ input: frontEnd.stdout })[Symbol.asyncIterator]();
  const send = async (order: object) => {
    frontEnd.stdin.write(`${JSON.stringify(order)}\n`);
    const { value, done } = await replies.next();
    if (done) throw new Error("the kernel has ended");
    return JSON.parse(value);
  };

  const kernel = {
    cwd,
    async run(...cells: string[]) {
      let printed = "";
      for (const cell of cells) {
        const reply = await send({ run: cell });
        if (reply.status !== "ok") throw new Error(`${reply.ename}: ${reply.evalue}`);
        printed += reply.printed;
      }
      return printed;
    },
    /** The cursor is at `‸`, or at the end. */
    async reply(marked: string) {
      const [before, after = ""] = marked.split("‸");
      return send({ code: before + after, at: [...before].length });
    },
    async matches(marked: string): Promise<string[]> {
      const { matches, printed } = await kernel.reply(marked);
      if (printed) throw new Error(printed);
      return matches;
    },
    async stop() {
      frontEnd.stdin.end();
      await closed;
      rmSync(folder, { recursive: true, force: true });
    },
  };
  // A busy machine must not make the prompt's own completer answer.
  await kernel.run("%load_ext pylair", "import pylair; pylair.configure(timeout=200)");
  return kernel;
}

export type Kernel = Awaited<ReturnType<typeof startKernel>>;
