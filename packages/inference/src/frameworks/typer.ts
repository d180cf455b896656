import { isNamed } from "../binding/syntax.ts";
import { decoratorsAround } from "../calls/decorators-around.ts";
import { keywordsOf } from "../calls/forwarding.ts";
import { classesOf } from "../evaluation/substitute.ts";
import { libraryClass } from "../modules/library-class.ts";
import { instanceOf } from "../types/type.ts";
import type { Framework } from "./framework.ts";

/** typer and click make a command line from the names of functions, and typer from those of parameters too. */
export const typer: Framework = {
  packages: ["typer", "click"],
  // A decorator hands its keywords to a class that it picks at run time.
  keywords(ev, { name, function: callee }) {
    const file = callee?.scope.file;
    if (name !== "group" || !file?.moduleName.startsWith("click.")) return [];
    return keywordsOf(ev, classesOf(instanceOf(libraryClass(ev, file, "click.Group"))));
  },
  contract(ev, declaration) {
    const { file } = declaration.scope;
    const command = decoratorsAround(ev, declaration).find(({ node }) =>
      isNamed(node, /^(command|group|callback)$/),
    );
    if (declaration.kind === "function") {
      const hasOwnName =
        command && /\(\s*(name\s*=\s*)?["']|\bname\s*=|callback/.test(file.textOf(command.node));
      return command && !hasOwnName ? "This name is also the command's on the command line." : undefined;
    }
    if (
      declaration.kind !== "parameter" ||
      (command?.package ?? (file.text.includes("typer") && "typer")) !== "typer"
    )
      return undefined;
    const isRun = file.text.includes(`run(${declaration.scope.declaration?.name})`);
    const hasOwnFlag = /["']--?\w|\bContext\b/.test(file.textOf(declaration.parameter));
    return (command || isRun) && !hasOwnFlag
      ? "typer makes an option or an argument of this name."
      : undefined;
  },
};
