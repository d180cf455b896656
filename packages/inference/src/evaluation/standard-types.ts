import type { ClassDeclaration } from "../binding/declaration.ts";
import { type Evaluator, Table } from "../evaluator.ts";
import type { SourceFile } from "../files/source-file.ts";
import { fileOf, follow, topLevelDefinitions } from "../modules/imports.ts";
import { instanceOf, type Literal, type Slot, type Type, UNKNOWN } from "../types/type.ts";
import { force, lazy } from "./slots.ts";
import { union, widen } from "./union.ts";

const standardFiles = new Table<SourceFile | undefined>(undefined);
const standardClasses = new Table<ClassDeclaration | undefined>(undefined);

/** A standard module's stub. A project file of the same name does not hide it. */
export function standardFile(ev: Evaluator, moduleName: string): SourceFile | undefined {
  return ev.lookUp(standardFiles, moduleName, true, () => {
    const module = ev.resolver.standard(moduleName);
    return module && fileOf(ev, module);
  });
}

/** A standard class by its qualified name, such as `typing.Generator`. A bare name is a builtin. */
export function standardClass(ev: Evaluator, name: string): ClassDeclaration | undefined {
  return ev.lookUp(standardClasses, name, true, () => {
    const dot = name.lastIndexOf(".");
    const file = standardFile(ev, dot < 0 ? "builtins" : name.slice(0, dot));
    return (
      file &&
      follow(ev, topLevelDefinitions(ev, file, name.slice(dot + 1))).find(
        (definition) => definition.kind === "class",
      )
    );
  });
}

export function standardInstance(ev: Evaluator, name: string, args: readonly Slot[] = []): Type {
  return instanceOf(standardClass(ev, name), args);
}

export function literalOf(ev: Evaluator, name: string, literal: Literal, isDeclared = false): Type {
  const cls = standardClass(ev, name);
  return cls ? { kind: "instance", cls, args: [], literal, isDeclared } : UNKNOWN;
}

export function tupleOf(ev: Evaluator, items: readonly Slot[]): Type {
  const cls = standardClass(ev, "tuple");
  const elementOf = (asker: Evaluator): Type => union(items.map((item) => widen(force(asker, item))));
  const element = items.some(({ kind }) => kind === "lazy") ? lazy(elementOf) : elementOf(ev);
  return cls ? { kind: "instance", cls, args: [element], items } : UNKNOWN;
}
