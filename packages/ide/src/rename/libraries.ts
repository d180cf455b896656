import {
  type Analysis,
  type ClassDeclaration,
  lineStart,
  type Module,
  offsetsOfWord,
  ownMember,
  scopeAt,
} from "@pylair/inference";
import type { Sweep, Work } from "../references/sweep.ts";

const IMPORTED = /(?:^|[:;])[ \t]*(?:from[ \t]+(\w+)|import[ \t]+([\w., \t]+))|importorskip\(\s*["'](\w+)/gm;
/** Their values reach a program through any other library. */
const ALWAYS_IN_USE = ["builtins", "collections", "datetime", "io", "os", "pathlib", "re", "types", "typing"];
const NOT_FOR_USERS = /^(tests?|conftest|_vendor|__main__)$/;
/** What stands before a name on a line that may declare it as a member. */
const DECLARING = /^\s+(?:(?:async )?def |class |(?:self|cls)\.)?$/;

/** The top-level modules that a text imports. */
export function importedPackages(text: string): string[] {
  return [...text.matchAll(IMPORTED)].flatMap(([, from, list, optional]) =>
    list === undefined
      ? (from ?? optional ?? [])
      : list.split(",").flatMap((item) => /\w+/.exec(item)?.[0] ?? []),
  );
}

/** The installed and standard packages that the project imports. */
export function* packagesInUse({ analysis }: Sweep): Work<Module[]> {
  const names = new Set(ALWAYS_IN_USE);
  const paths = analysis.pathsMentioning("import");
  for (const [index, path] of paths.entries()) {
    for (const name of importedPackages(analysis.readText(path) ?? "")) names.add(name);
    yield { done: index + 1, total: paths.length };
  }
  return [...names].flatMap((name) => analysis.module(name) ?? []).filter(({ isLibrary }) => isLibrary);
}

/** The classes of the installed and standard packages that the project imports, read only as far as needed. */
export class InstalledClasses {
  readonly #sweep: Sweep;
  readonly #byMember = new Map<
    string,
    { found: { cls: ClassDeclaration; fullName: string }[]; unread: Module[] }
  >();

  constructor(sweep: Sweep) {
    this.#sweep = sweep;
  }

  /** The full name of one that declares `member`. */
  *find(member: string, accepts: (cls: ClassDeclaration) => boolean = () => true): Work<string | undefined> {
    const state = this.#byMember.get(member) ?? { found: [], unread: yield* packagesInUse(this.#sweep) };
    this.#byMember.set(member, state);
    const known = state.found.find(({ cls }) => accepts(cls));
    if (known) return known.fullName;
    return yield* findInstalled(this.#sweep, state.unread, (module) => {
      const more = classesDeclaring(this.#sweep.analysis, module.path, member).map((cls) => ({
        cls,
        fullName: `${module.name}.${cls.name}`,
      }));
      state.found.push(...more);
      return more.find(({ cls }) => accepts(cls))?.fullName;
    });
  }
}

/** An installed module whose text has the pattern. */
export function* findInstalledText(sweep: Sweep, pattern: RegExp): Work<string | undefined> {
  return yield* findInstalled(sweep, yield* packagesInUse(sweep), (module) =>
    pattern.test(sweep.analysis.readText(module.sourcePath ?? module.path ?? "") ?? "")
      ? module.name
      : undefined,
  );
}

/** Takes modules from `unread`, and adds their submodules to it, until `look` finds something. */
function* findInstalled(
  { analysis }: Sweep,
  unread: Module[],
  look: (module: Module) => string | undefined,
): Work<string | undefined> {
  for (let done = 1, module = unread.shift(); module; done++, module = unread.shift()) {
    for (const child of analysis.moduleNames(module)) {
      const submodule = NOT_FOR_USERS.test(child) ? undefined : analysis.module(`${module.name}.${child}`);
      if (submodule) unread.push(submodule);
    }
    const found = look(module);
    if (found !== undefined) return found;
    yield { done, total: done + unread.length };
  }
  return undefined;
}

/** Only a file whose text looks promising is kept and parsed. */
function classesDeclaring(analysis: Analysis, path: string | undefined, name: string): ClassDeclaration[] {
  const text = (path && analysis.readText(path)) ?? "";
  const declares = (at: number): boolean =>
    /^ *(?:[(:]|=[^=])/.test(text.slice(at + name.length, at + name.length + 8)) &&
    DECLARING.test(text.slice(lineStart(text, at), at));
  const offsets = offsetsOfWord(text, name).filter(declares);
  const file = path && offsets.length > 0 ? analysis.file(path) : undefined;
  if (!file) return [];
  return offsets.flatMap((offset) => {
    const scope = scopeAt(file, offset);
    const cls = scope.kind === "class" ? scope.declaration : scope.enclosingClass?.declaration;
    return cls?.kind === "class" && ownMember(cls, name) ? [cls] : [];
  });
}
