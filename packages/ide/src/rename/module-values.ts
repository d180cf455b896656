import {
  type Analysis,
  assignedValue,
  lastName,
  membersOf,
  nodesAt,
  offsetsOfWord,
  referenceIn,
  type SourceFile,
  scopeAt,
} from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import { withoutExtension } from "../references/entities.ts";
import type { Sweep, Work } from "../references/sweep.ts";

/** A value of unknown type can be a module only if some code treats that module as a value. */

const LOADS_MODULE = /\b(import_module|__import__|sys\.modules|module_from_spec|reload)\b/;

/** Whether a value is a module that the code loads by a computed name. */
export function isLoadedModule(
  analysis: Analysis,
  file: SourceFile,
  receiver: Expression | undefined,
): boolean {
  // By custom, `settings` stands for a module that an environment variable names.
  if (lastName(receiver) === "settings") return true;
  if (receiver?.kind !== "Name") return receiver !== undefined && LOADS_MODULE.test(file.textOf(receiver));
  return analysis.lookUp(receiver.id, scopeAt(file, receiver.start)).some((definition) => {
    const value = definition.kind === "variable" ? assignedValue(definition) : undefined;
    return (
      definition.kind === "variable" &&
      value !== undefined &&
      LOADS_MODULE.test(definition.scope.file.textOf(value))
    );
  });
}

/** Whether the module in `path` is passed, stored or returned anywhere, or named in full by a string. */
export function* isUsedAsValue(sweep: Sweep, path: string): Work<boolean> {
  const moduleName = sweep.analysis.file(path)?.moduleName ?? "";
  const name = moduleName.slice(moduleName.lastIndexOf(".") + 1);
  let isUsed = false;
  const isValueAt = (file: SourceFile, start: number, word: string): boolean => {
    const next = /^\s*(\S)/.exec(file.text.slice(start + word.length, start + word.length + 40))?.[1];
    if (next === "." || next === "(") return false;
    const nodes = nodesAt(file, start);
    const { node } = referenceIn(nodes);
    if (node?.kind === "String") return node.value === moduleName && moduleName.includes(".");
    if (node?.kind !== "Name" && node?.kind !== "Attribute") return false;
    return membersOf(sweep.analysis.typeOf(file, node)).some(
      (member) => member.kind === "module" && withoutExtension(member.path ?? "") === withoutExtension(path),
    );
  };
  yield* sweep.files(sweep.analysis.pathsMentioning(name), (file) => {
    const aliases = offsetsOfWord(file.text, name).flatMap(
      (at) => /^ +as +(\w+)/.exec(file.text.slice(at + name.length, at + name.length + 80))?.[1] ?? [],
    );
    for (const word of new Set([name, ...aliases]))
      isUsed ||= offsetsOfWord(file.text, word).some((start) => isValueAt(file, start, word));
  });
  return isUsed;
}
