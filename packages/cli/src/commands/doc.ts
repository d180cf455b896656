import { join } from "node:path";
import { docsOfName, type NamedDocs } from "@pylair/ide";
import { Program, programOptionsOf } from "@pylair/inference";
import type { Project } from "@pylair/project";
import { Introspector, type RuntimeDocs } from "@pylair/runtime";
import { newCommand } from "../new-command.ts";
import { printable } from "../printable.ts";
import { projectAt } from "../project-at.ts";

const EXIT_NOT_FOUND = 1;
const DEFAULT_WIDTH = 79;
const MAX_WIDTH = 100;

export const command = newCommand("doc")
  .description("Show the signature and documentation of a dotted name, from the project's environment.")
  .argument("<name>", "such as os.path.join, str.split, numpy.array or a module of the project")
  .option("--markdown", "print Markdown in place of plain text")
  .action(async (name: string, options: { markdown?: true }) => {
    const project = projectAt(".");
    const introspector = new Introspector(project);
    const found = await lookUp(project, introspector, name, options.markdown).finally(() =>
      introspector.dispose(),
    );
    if (found) {
      console.log(printable(found.contents));
    } else {
      const place = project.environment.executable ?? "the standard library";
      console.error(printable(`pylair doc: found no "${name}" in ${project.root} or in ${place}`));
      process.exitCode = EXIT_NOT_FOUND;
    }
  });

async function lookUp(
  project: Project,
  introspector: Introspector,
  name: string,
  isMarkdown = false,
): Promise<NamedDocs | undefined> {
  const program = new Program(programOptionsOf(project));
  // Names resolve as they would for a script in the working folder.
  const script = join(process.cwd(), "<doc>.py");
  program.open(script, "");
  const analysis = program.analyze();
  const ask = (answer?: RuntimeDocs): NamedDocs | undefined =>
    docsOfName(analysis, name, {
      markup: isMarkdown ? "markdown" : "plaintext",
      width: Math.min(process.stdout.columns || DEFAULT_WIDTH, MAX_WIDTH),
      importer: analysis.file(script),
      runtimeDocs: () => answer,
    });
  const written = ask();
  if (written && written.runtimeName === undefined) return written;
  return ask(await introspector.docs(written?.runtimeName ?? name));
}
