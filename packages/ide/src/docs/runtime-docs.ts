import { parseDocstring } from "@pylair/docstring";
import {
  type Analysis,
  type Declaration,
  type Definition,
  importedName,
  lastName,
  membersOf,
  ownerClass,
  qualifiedName,
  type Type,
  writtenDocs,
} from "@pylair/inference";
import { stdlibStubs } from "@pylair/typeshed";
import type { Markup } from "../data.ts";
import type { Docs } from "./find-docs.ts";

/** What Python itself says about a dotted name. */
export interface RuntimeAnswer {
  readonly doc?: string;
  /** Such as `(a, b=1) -> int`. */
  readonly signature?: string;
}

export interface DocsOptions {
  /** Markdown by default. */
  readonly markup?: Markup;
  /** Gives the answer for a result's `runtimeName`, if it is at hand. */
  readonly runtimeDocs?: (name: string) => RuntimeAnswer | undefined;
}

/** How the code reached a definition. A public name is likelier to exist at run time than a stub's own. */
export interface Route {
  /** What is before the dot. */
  readonly receiver?: Type | undefined;
  /** The definitions before imports were followed. */
  readonly written?: readonly Definition[];
}

export interface CompletedDocs {
  readonly docs: readonly Docs[];
  readonly signature?: string | undefined;
  /** Set while an answer is wanted and not at hand. */
  readonly runtimeName?: string;
}

/** Decorators of the standard library that leave a docstring as it is. */
const KEEPS_DOCS = new Set(
  `property cached_property setter getter deleter classmethod staticmethod abstractmethod overload override
  final contextmanager asynccontextmanager lru_cache cache dataclass total_ordering runtime_checkable`.split(
    /\s+/,
  ),
);

/** Puts the docs that a library makes at run time in place of those that are written in it. */
export function withRuntimeDocs(
  analysis: Analysis,
  definition: Definition,
  written: readonly Docs[],
  route: Route,
  options: DocsOptions,
): CompletedDocs {
  if (!mayDifferAtRuntime(analysis, definition, written)) return { docs: written };
  const runtimeName = publicName(definition, route);
  const answer = options.runtimeDocs?.(runtimeName);
  if (!answer) return { docs: written, runtimeName };
  // A class's docs go on with those of its `__init__`.
  const docs = answer.doc?.trim()
    ? [{ docstring: parseDocstring(answer.doc) }, ...written.slice(1)]
    : written;
  return { docs, signature: answer.signature };
}

function mayDifferAtRuntime(analysis: Analysis, definition: Definition, written: readonly Docs[]): boolean {
  if (definition.kind === "module") return definition.isLibrary && written.length === 0;
  const { file, kind } = definition.scope;
  if (!file.isLibrary || (kind !== "module" && kind !== "class")) return false;
  // The standard library builds few docs, and its bundled stubs carry those of what is compiled.
  if (file.path.startsWith(stdlibStubs) && (written.length > 0 || definition.kind === "variable"))
    return false;
  const [source = definition] = analysis.counterparts(definition);
  if (source.kind === "variable") return written.length === 0 && mayHoldDocs(analysis, definition);
  if (source.kind !== "function" && source.kind !== "class") return false;
  return source.scope.file.isStub ? written.length === 0 : isRewritten(source);
}

/** A callable object or a descriptor may have docs of its own. Plain data has only those of its class. */
function mayHoldDocs(analysis: Analysis, variable: Declaration): boolean {
  return membersOf(analysis.typeOfDefinitions([variable])).some(
    (type) =>
      type.kind !== "none" &&
      (type.kind !== "instance" ||
        ["__call__", "__get__"].some((name) => analysis.attributeDefinitions(type, name).length > 0)),
  );
}

function isRewritten(source: Declaration): boolean {
  const decorators =
    source.kind === "function" || source.kind === "class" ? source.definition?.decorators : [];
  if (decorators?.some((decorator) => !KEEPS_DOCS.has(lastName(decorator) ?? ""))) return true;
  const { file } = source.scope;
  if (file.text.includes(`${source.name}.__doc__`)) return true;
  const text = writtenDocs(source)?.text;
  // Without a docstring, one may be computed: `__doc__ = …` in a class, or a loop over the module's functions.
  return text === undefined ? file.text.includes("__doc__") : /%\(\w+\)s|^\s*(%s|\{\w+\})$/m.test(text);
}

function publicName(definition: Definition, { receiver, written = [] }: Route): string {
  const [first] = written;
  const name = first && first.kind !== "module" ? first.name : definition.name;
  if (definition.kind === "module") return definition.name;
  for (const type of receiver ? membersOf(receiver) : []) {
    if (type.kind === "module" && type.isLibrary) return `${type.name}.${name}`;
    const isObject = type.kind === "instance" || type.kind === "class";
    // A class that only a stub has is private, and one derived from it is what exists.
    if (isObject && type.cls.scope.file.isLibrary && ownerClass(definition) && !type.cls.name.startsWith("_"))
      return `${qualifiedName(type.cls)}.${name}`;
  }
  const imported = first?.kind === "import" && !receiver ? importedName(first) : "";
  const isSamePackage = imported.split(".")[0] === definition.scope.file.moduleName.split(".")[0];
  return isSamePackage ? imported : qualifiedName(definition);
}
