import { ClassAttributes } from "../binding/class-attributes.ts";
import type { Declaration } from "../binding/declaration.ts";
import { assignedValue } from "../binding/declaration.ts";
import { bodyOf } from "../binding/scope.ts";
import { allDeclarations, finalDeclarations } from "../binding/symbols.ts";
import { findMember } from "../classes/members.ts";
import type { Evaluator } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import {
  type Definition,
  follow,
  sourceModule,
  stubFileOf,
  topLevelDefinitions,
} from "../modules/imports.ts";

/** The source file that a stub describes. */
function sourceFileOf(ev: Evaluator, stub: SourceFile): SourceFile | undefined {
  const beside = ev.files.file(stub.path.slice(0, -1));
  if (beside) return beside;
  const path = ev.resolver.absolute(stub.moduleName.split("."), stub)?.sourcePath;
  return path === undefined ? undefined : ev.files.file(path);
}

/** What a definition in a stub stands for in the source. Nothing if it is compiled, or in no stub. */
export function sourceOf(ev: Evaluator, definition: Definition): readonly Definition[] {
  if (definition.kind === "module") return [sourceModule(definition) ?? []].flat();
  if (!definition.scope.file.isStub) return [];
  const isInSource = (target: Definition): boolean => target.kind === "module" || !target.scope.file.isStub;
  return counterparts(ev, definition).filter(isInSource);
}

/** In `Point = add_methods(Point)` the variable is a decorator by other means. */
function beforeRebinding(definition: Definition): readonly Definition[] {
  const isRebound = definition.kind === "variable" && assignedValue(definition)?.kind === "Call";
  const written = isRebound ? allDeclarations(definition.scope, definition.name) : [];
  const classes = written.filter(({ kind }) => kind === "class");
  return classes.length > 0 ? classes : [definition];
}

function counterparts(ev: Evaluator, { scope, name }: Declaration): readonly Definition[] {
  if (scope.kind === "module") {
    const file = sourceFileOf(ev, scope.file);
    if (!file) return [];
    const found = follow(ev, topLevelDefinitions(ev, file, name));
    // The source may import the name from a module that has a stub too.
    const further = (definition: Definition): readonly Definition[] =>
      definition.kind !== "module" &&
      definition.scope.kind === "module" &&
      definition.scope.file.isStub &&
      definition.scope.file !== scope.file
        ? follow(
            ev,
            topLevelDefinitions(
              ev,
              sourceFileOf(ev, definition.scope.file) ?? definition.scope.file,
              definition.name,
            ),
          )
        : [definition];
    const inSource = found.flatMap(further).flatMap(beforeRebinding);
    // A pure-Python version may be replaced at the end of the file by a compiled one.
    const isCompiled = inSource.every(
      (definition) => definition.kind !== "module" && definition.scope.file.isStub,
    );
    return isCompiled ? allDeclarations(file.scope, name).filter(({ kind }) => kind !== "import") : inSource;
  }
  const owner = scope.declaration;
  return (owner ? sourceOf(ev, owner) : []).flatMap((parent): readonly Declaration[] => {
    if (parent.kind === "function")
      return bodyOf(parent).parameters.filter((parameter) => parameter.name === name);
    if (parent.kind !== "class") return [];
    const attributes = ClassAttributes.of(parent);
    const own = [...attributes.onClass(name), ...attributes.onInstance(name)];
    return own.length > 0 ? own : (findMember(ev, parent, name)?.declarations ?? []);
  });
}

/** What a stub says about a declaration in the source file that it describes. */
export function stubOf(ev: Evaluator, { scope, name }: Declaration): readonly Declaration[] {
  if (scope.file.isStub) return [];
  if (scope.kind === "module") {
    const stub = stubFileOf(ev, scope.file);
    return stub ? finalDeclarations(stub.scope, name) : [];
  }
  const owner = scope.kind === "class" ? scope.declaration : undefined;
  return (owner ? stubOf(ev, owner) : []).flatMap((parent) =>
    parent.kind === "class" ? ClassAttributes.of(parent).onClass(name) : [],
  );
}
