import { join } from "node:path";
import manifest from "../package.json" with { type: "json" };
import { EXIT_FAILURE, runToEnd } from "./run-to-end.ts";
import { loadBundle } from "./start/load-bundle.ts";

/** Each command is a bundle of its own, so starting one never pays for the others. */
const summaries: Readonly<Record<string, string>> = {
  lsp: "Run the language server",
  check: "Report wrong names, members and arguments",
  lint: "Report the findings of flake8, pylint or ruff",
  format: "Format files in place, or standard input to standard output",
  doc: "Show the documentation of a dotted name",
  docstring: "Convert docstrings to another style",
  apidoc: "Build a package's API reference",
  repl: "Start a Python prompt that completes without running code",
  settings: "Edit or show the project's settings",
  trust: "Allow code that came with the project to run",
  install: "Link the dotfiles and register the server",
  reload: "Rebuild, link again and refresh running servers",
  uninstall: "Put back what was there before",
  doctor: "Check the editors, the environment and the tools",
};

function usage(): string {
  const rows = Object.entries(summaries).map(([name, summary]) => `  ${name.padEnd(11)}${summary}`);
  return `Usage: pylair COMMAND [options]\n\n${rows.join("\n")}\n\n"pylair COMMAND --help" describes one command.\n`;
}

async function main([name, ...args]: string[]): Promise<void> {
  if (name === "--version" || name === "-V") {
    process.stdout.write(`${manifest.version}\n`);
  } else if (name === "--help" || name === "-h" || name === "help") {
    process.stdout.write(usage());
  } else if (name !== undefined && Object.hasOwn(summaries, name)) {
    const { command } = loadBundle(join(import.meta.dirname, `${name}.cjs`));
    await command.parseAsync(args, { from: "user" });
  } else {
    process.stderr.write(name === undefined ? usage() : `pylair: unknown command "${name}"\n\n${usage()}`);
    process.exitCode = EXIT_FAILURE;
  }
}

runToEnd(main(process.argv.slice(2)));
