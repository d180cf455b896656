/** What the checks of names and members have in common. */
import {
  type Definition,
  importedName,
  type Module,
  offsetsOfWord,
  type SourceFile,
} from "@pylair/inference";
import type { Attribute, Identifier } from "@pylair/parser";
import { dottedPath } from "../syntax/nodes.ts";
import { holdersOf, type Place } from "./check.ts";
import { type Inspection, syntaxErrorsIn } from "./inspection.ts";

/** Whether an attribute must exist for its line to run, which it need not where it is only assigned. */
function isRead(place: Place): boolean {
  for (const [holder, child] of holdersOf(place)) {
    if (holder.kind === "Assign") return holder.value === child;
    if (holder.kind !== "AugAssign" && "target" in holder) return holder.target !== child;
    if (holder.kind !== "Tuple" && holder.kind !== "List" && holder.kind !== "Starred") break;
  }
  return true;
}

/** A stub also imports names for its own use, which the module need not have. */
const mayBeMissing = (definitions: readonly Definition[]): boolean =>
  definitions.every(
    (found) =>
      found.kind === "import" &&
      !found.alias.asname &&
      found.scope.file.isStub &&
      /^(typing|collections\.abc)\./.test(importedName(found)),
  );

/** The attribute at `place`, if it is read and is not there at first sight. */
export function unknownAttribute(place: Place, inspection: Inspection): Attribute | undefined {
  const { node } = place;
  if (node.kind !== "Attribute" || node.attr.id === "" || !isRead(place)) return undefined;
  return mayBeMissing(inspection.definitionsOf(node)) ? node : undefined;
}

/** The name that `from module import name` asks for at `place`, if it is not there at first sight. */
export function unknownImport(
  { node, parent }: Place,
  { quick, file }: Inspection,
): { readonly module: Module; readonly name: Identifier } | undefined {
  const statement = parent?.node;
  const [name] = node.kind === "Alias" ? node.path : [];
  if (statement?.kind !== "ImportFrom" || !name || name.id === "" || name.id === "*") return undefined;
  const module = quick.module(".".repeat(statement.level) + dottedPath(statement.module), file);
  return module && mayBeMissing(quick.attributeDefinitions(module, name.id)) ? { module, name } : undefined;
}

/** Whether a syntax error may have kept a definition of the name out of one of these files' trees. */
export function mayBeUnparsed(files: readonly SourceFile[], name: string): boolean {
  const isDefined = ({ text }: SourceFile): boolean =>
    offsetsOfWord(text, name).some(
      (offset) =>
        text.charAt(offset - 1) !== "." ||
        /^\s*[=:]/.test(text.slice(offset + name.length, offset + name.length + 4)),
    );
  return files.some((file) => isDefined(file) && syntaxErrorsIn(file).length > 0);
}
