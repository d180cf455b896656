/** A variable keeps its object alive. For some objects it shows when the last one goes: a file closes, a folder vanishes. */
import {
  type Analysis,
  type ClassDeclaration,
  membersOf,
  ownMember,
  type SourceFile,
} from "@pylair/inference";
import type { Expression } from "@pylair/parser";

/** Stubs leave out `__del__`, but what has one can nearly always be closed by hand too. */
const FINALIZERS = ["__del__", "close", "cleanup"];
const MAKES_RESOURCE = /Temporary|\bopen\(|\bweakref\b|\bsocket\(|\bconnect\(/;

/** Whether something may happen when the value of `node` is dropped. */
export function endsWhenDropped(analysis: Analysis, file: SourceFile, node: Expression): boolean {
  if (node.kind !== "Call") return false;
  const hasFinalizer = (cls: ClassDeclaration): boolean => {
    const { definition, scope } = cls;
    // One of the project's classes may hold such an object.
    const isHolder =
      !scope.file.isLibrary && definition && MAKES_RESOURCE.test(scope.file.textOf(definition));
    return isHolder || (cls.name !== "Generator" && FINALIZERS.some((name) => ownMember(cls, name)));
  };
  return membersOf(analysis.typeOf(file, node)).some((type) =>
    type.kind === "instance"
      ? analysis.mro(type.cls).some(hasFinalizer)
      : MAKES_RESOURCE.test(file.textOf(node)),
  );
}

/** Whether the file has references that do not keep an object alive, so that any object's end may show. */
export const hasWeakReferences = ({ text }: SourceFile): boolean => /\bweakref\b/.test(text);
