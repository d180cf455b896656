import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { findRoot, homeFolder, loadProject, writeFileAtomic } from "@pylair/project";
import { extensionFolder, promptLaunch, type SessionSettings, serve } from "@pylair/repl";
import { Option } from "commander";
import { newCommand } from "../new-command.ts";
import { printable } from "../printable.ts";
import { projectAt } from "../project-at.ts";
import { tuneForServing } from "../start/v8-tuning.ts";

interface Options {
  readonly plain?: true;
  readonly installExtension?: true;
  readonly extensionPath?: true;
  readonly serve?: true;
}

const STARTUP_HEADER = "# Written by `pylair repl --install-extension`, so that `%load_ext pylair` works.";

export const command = newCommand("repl")
  .description(
    "Start the project's Python, with a Tab that sees through properties and calls without running them.",
  )
  .option("--plain", "use the standard prompt, even where IPython is installed")
  .addOption(
    new Option(
      "--install-extension",
      "make `%load_ext pylair` work in every IPython and Jupyter kernel",
    ).conflicts(["plain", "extensionPath"]),
  )
  .addOption(new Option("--extension-path", "print the folder that holds the extension").conflicts("plain"))
  // The Python side starts this.
  .addOption(new Option("--serve").hideHelp())
  .action(async (options: Options) => {
    if (options.serve) await serveSession();
    else if (options.installExtension) installExtension();
    else if (options.extensionPath) console.log(extensionFolder);
    else await runPrompt(options.plain);
  });

async function runPrompt(plain = false): Promise<void> {
  const project = projectAt(".");
  const { executable } = project.environment;
  const python = project.interpreter();
  if (executable === undefined)
    throw new Error("found no Python. Set `environment.python`, or put one on PATH.");
  if (python === undefined)
    throw new Error(printable(`${executable} is not run until you run "pylair trust"`));
  for (const { message } of project.problems) console.error(printable(`pylair: ${message}`));
  for (const { subject } of project.waiting())
    console.error(printable(`pylair: ${subject} waits for "pylair trust"`));

  const server = [process.execPath, realpathSync(join(import.meta.dirname, "pylair.cjs")), "repl", "--serve"];
  const { args, env } = promptLaunch({ server, plain });
  const child = spawn(python, args, { stdio: "inherit", env: { ...process.env, ...env } });
  // The terminal sends these to Python too, and what they mean is up to it.
  for (const signal of ["SIGINT", "SIGQUIT"] as const) process.on(signal, () => {});
  for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  const [status, signal] = (await once(child, "exit")) as [number, null] | [null, NodeJS.Signals];
  process.exitCode = signal === null ? status : 128 + constants.signals[signal];
}

async function serveSession(): Promise<void> {
  tuneForServing();
  const root = findRoot(".");
  // A kernel may run another Python than the project would choose.
  const settingsFor = (python: string): SessionSettings => {
    const { settings, editablePackages } = loadProject(root, { editorOptions: { environment: { python } } });
    return { evaluateProperties: settings.repl.evaluateProperties, editablePackages };
  };
  await serve(process.stdin, process.stdout, { settingsFor });
}

/** IPython runs its profile's start-up files in every environment, so none of them has to be touched. */
function installExtension(): void {
  const folder = process.env.IPYTHONDIR || join(homeFolder(process.env), ".ipython");
  const path = join(folder, "profile_default/startup/00-pylair.py");
  if (existsSync(path) && !readFileSync(path, "utf8").startsWith(STARTUP_HEADER))
    throw new Error(`${path} exists, and pylair did not write it`);
  // A JSON string is a Python string too.
  writeFileAtomic(
    path,
    `${STARTUP_HEADER}\n__import__("sys").path.append(${JSON.stringify(extensionFolder)})\n`,
  );
  console.log(`Wrote ${path}. Now \`%load_ext pylair\` works in IPython and Jupyter.`);
}
