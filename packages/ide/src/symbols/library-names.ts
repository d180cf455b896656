import {
  type Analysis,
  diskHost,
  type Member,
  type Module,
  Program,
  type ProgramOptions,
} from "@pylair/inference";
import { stdlibStubs } from "@pylair/typeshed";
import type { Progress } from "../data.ts";
import { kindByName, kindOf } from "../declarations.ts";
import { COMMON_MODULES, IMPORTED_TEST_MODULES } from "../imports/conventions.ts";
import { NameList } from "./name-list.ts";

/** Enough for `django.contrib.auth.models`. */
const MAX_DEPTH = 4;
/** A package is read from the top down, so what these limits leave out is its innards. */
const MAX_MODULES_PER_PACKAGE = 150;
const MAX_MODULES = 6000;
/** Trees are dropped after this many modules, so that memory stays flat. */
const MODULES_PER_PROGRAM = 12;

const NOT_FOR_IMPORT =
  /^(_|test_|(tests?|testsuite|conftest|setup|examples?|docs|vendor(ed)?|extern(als)?|compat|locale|migrations|management|builtins|encodings|msilib|idlelib|lib2to3|turtledemo|distutils|pip|pkg_resources|this|antigravity)$)/;

/** Keeps one text from one start to the next. Neither method may throw. */
export interface IndexStore {
  read(): string | undefined;
  write(text: string): void;
}

/** The public names of the standard library and of installed packages, by module. */
export class LibraryNames {
  readonly byModule = new Map<string, NameList>();
  readonly #options: ProgramOptions;
  #analysis: Analysis | undefined;
  #modulesRead = 0;
  /** The state of the search paths when they were last read through. */
  #readAt: string | undefined;

  readonly #store: IndexStore | undefined;
  #wasRecalled = false;

  constructor(options: ProgramOptions, store: IndexStore | undefined) {
    this.#store = store;
    const searchPaths = options.searchPaths?.filter(({ kind }) => kind !== "project");
    this.#options = { ...options, searchPaths, listProjectFiles: undefined, stubOfCompiledModule: undefined };
  }

  /** False again once a package is installed or removed. */
  get isBuilt(): boolean {
    return this.#readAt === this.#state();
  }

  #state(): string {
    const { host = diskHost, searchPaths = [] } = this.#options;
    return [stdlibStubs, ...searchPaths.map(({ path }) => path)].map((path) => host.stamp(path)).join();
  }

  /** Takes the names of an earlier start, once. If packages have changed since, they serve until `update` has run. */
  recall(): void {
    if (this.#wasRecalled) return;
    this.#wasRecalled = true;
    const [state, ...modules] = this.#store?.read()?.split("\0") ?? [];
    // A text that was cut short lacks its last mark.
    if (modules.pop() !== "") return;
    for (const entry of modules) {
      const end = entry.indexOf("\n");
      this.byModule.set(entry.slice(0, end), new NameList(entry.slice(end)));
    }
    this.#readAt = state;
  }

  /** Reads the few standard modules that most imports are from. */
  readCommon(): void {
    for (const name of COMMON_MODULES) if (!this.byModule.has(name)) this.#read(name);
    this.#analysis = undefined;
  }

  /** Reads one module at each step. */
  *update(): Generator<Progress, void> {
    this.#analysis = undefined;
    const state = this.#state();
    const packages = this.#fresh()
      .moduleNames(undefined)
      .filter((name) => !NOT_FOR_IMPORT.test(name));
    const share = Math.min(MAX_MODULES_PER_PACKAGE, Math.ceil((8 * MAX_MODULES) / packages.length));
    const seen = new Set<string>();
    for (const [done, top] of packages.entries()) {
      const queue = [top];
      for (const name of queue) {
        const module = this.#read(name);
        seen.add(name);
        const room = seen.size < MAX_MODULES ? share - queue.length : 0;
        if (module && name.split(".").length < MAX_DEPTH)
          queue.push(...this.#submodules(module).slice(0, room));
        yield { done, total: packages.length };
      }
    }
    for (const name of this.byModule.keys()) if (!seen.has(name)) this.byModule.delete(name);
    this.#analysis = undefined;
    this.#readAt = state;
    this.#store?.write(
      [state, ...[...this.byModule].map(([name, names]) => name + names.packed), ""].join("\0"),
    );
  }

  /** A program of its own keeps all this out of the editor's. */
  #fresh(): Analysis {
    if (++this.#modulesRead % MODULES_PER_PROGRAM === 0) this.#analysis = undefined;
    this.#analysis ??= new Program(this.#options).analyze();
    return this.#analysis;
  }

  #submodules(module: Module): string[] {
    const names = (this.#analysis ?? this.#fresh()).moduleNames(module).sort();
    return names.flatMap((child) => {
      const name = `${module.name}.${child}`;
      return !NOT_FOR_IMPORT.test(child) || IMPORTED_TEST_MODULES.has(name) ? [name] : [];
    });
  }

  #read(name: string): Module | undefined {
    const analysis = this.#fresh();
    const module = analysis.module(name);
    if (!module?.isLibrary) return undefined;
    const file = module.path === undefined ? undefined : analysis.file(module.path);
    const list = file && analysis.exportList(file);
    const listed = new Set(list?.names);
    const isOffered = (member: Member): boolean =>
      !member.name.startsWith("_") &&
      (listed.has(member.name) ||
        ((list?.isOpen !== false || member.definitions[0]?.kind === "module") && isOwn(module, member)));
    const names = analysis
      .members(module)
      .filter(isOffered)
      .map(({ name, definitions: [first] }) => ({ name, kind: first ? kindOf(first) : kindByName(name) }));
    this.byModule.set(name, new NameList(names));
    return module;
  }
}

/** Whether a module defines a name or passes it on on purpose, and does not merely use it. */
function isOwn(module: Module, { name, definitions: [first] }: Member): boolean {
  if (!first) return false;
  if (first.kind === "module") return !NOT_FOR_IMPORT.test(name);
  const { file } = first.scope;
  if (file.isStub) return first.isLive;
  if (first.kind === "variable")
    return kindOf(first) === "constant" || module.folders.length > 0 || isLone(name);
  if (first.kind !== "import") return true;
  const { statement } = first;
  if (statement.kind === "Import" || module.folders.length === 0) return false;
  return statement.level > 0 || statement.module[0]?.id === module.name.split(".")[0];
}

/** Every other module has a logger or a type variable. */
const isLone = (name: string): boolean => !/^(log|logger|[A-Z])$/.test(name);
