import { existsSync } from "node:fs";
import {
  describeOrigin,
  listSettings,
  type Project,
  projectSettingsFile,
  settingsTemplate,
  userSettingsFile,
  writeFileAtomic,
} from "@pylair/project";
import { Option } from "commander";
import { newCommand } from "../new-command.ts";
import { openEditor } from "../open-editor.ts";
import { printable } from "../printable.ts";
import { projectAt } from "../project-at.ts";

const EXIT_MISTAKES = 1;
const ORIGIN_COLUMN = 52;

export const command = newCommand("settings").description("Edit or show the project's settings.");

command
  .command("edit")
  .description("Open the project's settings file, made from a template if there is none")
  .argument("[path]", "a file or folder of the project", ".")
  .option("--user", "open your own settings, which hold for every project")
  .option("--path", "only make the file and print its path")
  .action((path: string, options: { user?: true; path?: true }) => {
    const { root } = projectAt(path);
    const file = options.user ? userSettingsFile() : projectSettingsFile(root);
    if (!existsSync(file)) writeFileAtomic(file, settingsTemplate());
    if (options.path) {
      console.log(file);
    } else {
      openEditor(file);
      reportTrouble(projectAt(root));
    }
  });

command
  .command("show")
  .description("List each setting's value and where it was set")
  .argument("[path]", "a file or folder of the project", ".")
  .option("--changed", "leave out the defaults")
  .addOption(new Option("--format <format>", "how to print").choices(["text", "json"]).default("text"))
  .action((path: string, options: { changed?: true; format: string }) => {
    const project = projectAt(path);
    const { root, environment, searchPaths, problems } = project;
    const listed = listSettings(project).filter(({ origin }) => origin || !options.changed);
    if (options.format === "json") {
      const settings = listed.map(({ key, value, origin }) => [
        key,
        { value, ...(origin ?? { layer: "default" }) },
      ]);
      const report = { root, environment, searchPaths, settings: Object.fromEntries(settings), problems };
      console.log(JSON.stringify(report, null, 2));
    } else {
      const lines = listed.map(({ key, text, origin }) => {
        const from = origin ? describeOrigin(origin) : "default";
        return `${`${key} = ${text}`.padEnd(ORIGIN_COLUMN)} # ${from}`;
      });
      console.log(printable([`# Project: ${root}`, `# Python: ${pythonOf(project)}`, ...lines].join("\n")));
    }
    reportTrouble(project);
  });

function pythonOf({ environment: { executable, prefix, version, foundBy } }: Project): string {
  if (foundBy === "nothing") return "none found";
  const number = version ? `${version.major}.${version.minor}` : "unknown version";
  return `${executable ?? prefix} (${number}, from ${foundBy})`;
}

function reportTrouble(project: Project): void {
  // Asked only so that an interpreter that waits for trust is among the notices.
  project.interpreter();
  for (const { subject } of project.waiting()) {
    console.error(printable(`pylair: ${subject} waits for "pylair trust"`));
  }
  for (const { message } of project.problems) console.error(printable(message));
  if (project.problems.length > 0) process.exitCode = EXIT_MISTAKES;
}
