import { isNamed } from "../binding/syntax.ts";
import { decoratorsAround } from "../calls/decorators-around.ts";
import type { Framework } from "./framework.ts";

/** typer and click make a command line from the names of functions, and typer from those of parameters too. */
export const typer: Framework = {
  packages: ["typer", "click"],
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
