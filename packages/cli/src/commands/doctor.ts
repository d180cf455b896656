import { statSync } from "node:fs";
import { resolve } from "node:path";
import { describeFormatter } from "@pylair/formatter";
import { type Checkup, doctor } from "@pylair/installer";
import { describeLinters } from "@pylair/linters";
import { thisProduct } from "../dotfiles-options.ts";
import { newCommand } from "../new-command.ts";
import { printable } from "../printable.ts";

const MARKS = { ok: "ok", note: "--", problem: "!!" };

function print(checkups: readonly Checkup[]): void {
  for (const [index, { section, level, text, remedy }] of checkups.entries()) {
    if (section !== checkups[index - 1]?.section) console.log(`${index > 0 ? "\n" : ""}${section}`);
    console.log(`  ${MARKS[level]}  ${printable(text)}`);
    if (remedy !== undefined) console.log(`      -> ${remedy}`);
  }
}

export const command = newCommand("doctor")
  .description("Check the install, the server, the editors, and a project's environment and tools.")
  .argument("[folder]", "a folder of the project", ".")
  .action(async (folder: string) => {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new Error(`${folder} is not a folder`);
    const checkups = await doctor({
      product: thisProduct(),
      folder: resolve(folder),
      toolsOf: async (project) =>
        (await Promise.all([describeLinters(project), describeFormatter(project)])).flat(),
    });
    print(checkups);
    if (checkups.some(({ level }) => level === "problem")) process.exitCode = 1;
  });
