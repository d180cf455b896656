/** `pylair repl` in a real terminal, at each of the three prompts. */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect, type TestContext, test } from "vitest";
import { currentTool, need, pylair } from "../support/outside.ts";
import { type Files, scratchEnv, scratchFolder } from "../support/scratch.ts";
import { onPath, openTerminal, PATIENTLY, processTree } from "../support/terminal.ts";
import { CLASSES } from "./client.ts";

/** Debian has one Python, so the newer prompt is tested where the machine has a Python with it. */
function newPython(context: TestContext) {
  const pyenv = join(process.env.PYENV_ROOT ?? join(homedir(), ".pyenv"), "versions");
  const versions = existsSync(pyenv) ? readdirSync(pyenv).filter((name) => /^3\.1[3-9]\./.test(name)) : [];
  const found = [...versions.map((name) => join(pyenv, name, "bin/python")), onPath("python3.13")].find(
    Boolean,
  );
  return found ?? context.skip("there is no Python 3.13 or later");
}

const withIPython = (context: TestContext) =>
  join(dirname(need(context, currentTool("ipython"), "run `npm test`")), "python");

const PROMPTS = {
  readline: { python: withIPython, flags: ["--plain"], env: { PYTHON_BASIC_REPL: "1" }, ready: ">>>" },
  "3.13": { python: newPython, flags: [], env: {}, ready: ">>>" },
  IPython: { python: withIPython, flags: [], env: {}, ready: "In [1]:" },
};

/** A home whose settings name the interpreter. */
const homeWith = (python: string, more = "") =>
  scratchFolder({ ".config/pylair/config.toml": `[environment]\npython = "${python}"\n${more}` });

describe.each(Object.entries(PROMPTS))("the %s prompt", (name, prompt) => {
  async function start(context: TestContext, files: Files = {}, settings = "") {
    const cwd = scratchFolder({
      "pyproject.toml": "",
      "api.py": CLASSES,
      "startup.py": "greeting = 'hi'",
      ...files,
    });
    const home = homeWith(prompt.python(context), settings);
    const env = { ...scratchEnv(home), ...prompt.env, PYTHONSTARTUP: join(cwd, "startup.py") };
    const terminal = openTerminal(context, [process.execPath, pylair, "repl", ...prompt.flags], env, cwd);
    await terminal.shows(prompt.ready);
    let count = 0;
    /** Runs a line, and waits for the prompt after it. */
    async function enter(line: string) {
      terminal.type(`${line}; print('done', ${++count})\r`);
      await terminal.shows(new RegExp(`^done ${count}\\s+(>>>|In \\[\\d+\\]:)`, "m"));
    }
    // A busy machine must not make the prompt's own completer answer.
    await enter("import os, pylair; pylair.configure(timeout=200); print('pid', os.getpid())");
    const python = Number(/^pid (\d+)/m.exec(terminal.screen())?.[1]);
    const [child] = processTree(python).filter(({ command }) => command.includes("repl --serve"));
    async function tab(text: string, expected: string | RegExp, presses = 1) {
      terminal.type(text);
      terminal.press(...Array(presses).fill("Tab"));
      await terminal.shows(expected);
    }
    async function clearLine() {
      terminal.press("C-e", "C-u");
      await enter("pass");
    }
    const hasMarker = () => existsSync(join(cwd, "marker"));
    return { terminal, enter, tab, clearLine, hasMarker, python, child: child.pid };
  }

  const isAlive = (pid: number) => processTree(pid).some(({ command }) => !command.includes("<defunct>"));

  test.for(["in a file", "typed in"])(
    "lists a property's members without running it: %s",
    async (where, context) => {
      const { terminal, enter, tab, hasMarker } = await start(context);
      if (where === "in a file") await enter("from api import Client");
      else {
        // These prompts indent by themselves, so a block is pasted.
        for (const block of CLASSES.trim().split("\n\n"))
          terminal.type(name === "readline" ? `${block}\n\n` : `\x1b[200~${block}\n\x1b[201~\r`);
      }
      await enter("c = Client(); c.project = ''");
      await tab("c.project.", /c\.project\.\n?[\s\S]*archive.*title[^=]*$/, name === "IPython" ? 1 : 2);
      expect(hasMarker()).toBe(false);
    },
  );

  test("completes chains, keys, keywords and imports, and ends its child on exit", async (context) => {
    const { terminal, enter, tab, clearLine, child } = await start(context, {
      "json.py": "open('marker', 'w')",
    });
    await enter("from api import *; d = {'two words': [Project('')], 'single': 6 * 7}");
    for (const [text, expected] of [
      ["d['two words'][0].archive('')[0].ti", "('')[0].title"],
      ["len(d['two w", "len(d['two words'"],
      ["Project('').archive(1, forc", "(1, force="],
      ["from api import Cli", "import Client"],
      ["print(greet", "print(greeting"],
    ]) {
      await tab(text, expected);
      await clearLine();
    }
    await tab("print('is', d['sin", "d['single'");
    terminal.type("])\r");
    await terminal.shows("is 42");
    terminal.type("exit()\r");
    expect(await terminal.exitStatus()).toBe(0);
    await expect.poll(() => isAlive(child), PATIENTLY).toBe(false);
  });

  test("Ctrl-C interrupts Python alone, and without pylair the prompt's own completer answers", async (context) => {
    const { terminal, enter, tab, clearLine, child } = await start(context);
    await enter("from api import *; kept = Project('')");
    terminal.type("import time; print('asl' + 'eep'); time.sleep(500)\r");
    await terminal.shows("asleep");
    terminal.press("C-c");
    await terminal.shows(/KeyboardInterrupt[\s\S]*(>>>|In \[\d+\]:)/);
    await tab("Project('').archive('')[0].tit", "[0].title");
    await clearLine();

    process.kill(child, "SIGKILL");
    await tab("kept.tit", /kept\.title/);
    await terminal.shows("pylair is not running");
    await clearLine();
    await tab("kept.arch", "kept.archive");
    expect(terminal.screen().match(/pylair is not running/g)).toHaveLength(1);
  });

  test("the setting lets Tab evaluate properties, and the child does not outlive a killed session", async (context) => {
    const { terminal, enter, tab, hasMarker, python, child } = await start(
      context,
      {},
      "[repl]\nevaluate-properties = true",
    );
    await enter("from api import *; c = Client(); c.project = ''");
    await tab("c.project.tit", "c.project.title");
    expect(hasMarker()).toBe(true);
    process.kill(python, "SIGKILL");
    expect(await terminal.exitStatus()).toBe(137);
    await expect.poll(() => isAlive(child), PATIENTLY).toBe(false);
  });

  test.runIf(name === "IPython")("shows kinds and signatures", async (context) => {
    const { terminal, enter, tab } = await start(context);
    await enter("from api import *");
    await tab("Project('').", "archive()");
    terminal.press("Tab");
    await terminal.shows("function(reason, force=False)");
  });

  test.runIf(name !== "IPython")("leaves the namespace clean, and Tab still indents", async (context) => {
    const { terminal, enter } = await start(context);
    await enter(
      "print('names', [n for n in dir() if not n.startswith('__')], os.environ['PYTHONSTARTUP'][-11:])",
    );
    await terminal.shows("names ['greeting', 'os', 'pylair'] /startup.py");
    terminal.type("if True:\r\tprint('in' + 'side')\r\r");
    await terminal.shows("inside");
  });
});

describe("the command", () => {
  const run = (args: string[], env: NodeJS.ProcessEnv, cwd = scratchFolder()) =>
    spawnSync(process.execPath, [pylair, "repl", ...args], { env, cwd, encoding: "utf8" });

  test("says so when there is no Python", () => {
    const { status, stderr } = run([], { ...scratchEnv(), PATH: "/none", PYENV_ROOT: "/none" });
    expect([status, stderr]).toEqual([2, expect.stringContaining("found no Python")]);
  });

  test("does not run an interpreter that came with the project", () => {
    const cwd = scratchFolder({
      "pyproject.toml": '[tool.pylair.environment]\npython = "bin/python"',
      "bin/python": "",
    });
    const { status, stderr } = run([], scratchEnv(), cwd);
    expect([status, stderr]).toEqual([2, expect.stringContaining("pylair trust")]);
  });

  test("installs the extension, and overwrites no file of the user's", () => {
    const folder = scratchFolder({ "profile_default/startup/00-pylair.py": "mine = 1" });
    const { status, stderr } = run(["--install-extension"], { ...scratchEnv(), IPYTHONDIR: folder });
    expect([status, stderr]).toEqual([2, expect.stringContaining("pylair did not write it")]);
    expect(readFileSync(join(folder, "profile_default/startup/00-pylair.py"), "utf8")).toBe("mine = 1");
  });

  test("prints the folder from which the extension can be imported", (context) => {
    const env = scratchEnv();
    const PYTHONPATH = run(["--extension-path"], env).stdout.trim();
    const code = "import pylair; print(pylair.load_ipython_extension.__name__)";
    const printed = execFileSync(withIPython(context), ["-c", code], { env: { ...env, PYTHONPATH } });
    expect(String(printed)).toBe("load_ipython_extension\n");
  });
});
