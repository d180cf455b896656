import { limits } from "../limits.ts";

/** What a name does in a file, as far as the characters around it tell. Each errs towards too many. */
const ROLES = {
  /** After `def` or `class`. */
  defined: { mark: "d", pattern: /\b(?:def|class)[ \t]+([\w\u0080-\uffff]+)/g },
  /** A variable, or an attribute of `self`. */
  assigned: { mark: "a", pattern: /(?:^[ \t]*|self\.|cls\.)([\w\u0080-\uffff]+)[ \t]*(?::|=(?!=))/gm },
  /** An attribute of any other value, which is assigned. */
  attached: { mark: "o", pattern: /\.(?<!\bself\.)([\w\u0080-\uffff]+)[ \t]*=(?!=)/g },
  /** The whole of a string, or a keyword. */
  keyed: { mark: "k", pattern: /["']([a-zA-Z_]\w*)["']|[(,][ \t]*([a-zA-Z_]\w*)=/g },
  /** Any attribute. */
  used: { mark: "u", pattern: /\.([a-zA-Z_\u0080-\uffff][\w\u0080-\uffff]*)/g },
  /** Among the bases of a class, or imported under another name. */
  base: { mark: "b", pattern: /\bclass \w+(?:\[[^\]]*\])?\s*\(([^:]*)| ([A-Z_]\w*) as /g },
  /** The top-level package of an import. */
  imported: { mark: "i", pattern: /^[ \t]*(?:from[ \t]+(\w+)[\w.]*[ \t]+import|import[ \t]+(\w+))/gm },
} as const;

export type Role = keyof typeof ROLES;

function namesIn(text: string, role: Role): Set<string> {
  const { pattern } = ROLES[role];
  const names = new Set<string>();
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const found = match[1] ?? match[2] ?? "";
    if (role === "base") for (const name of found.split(/\W+/)) names.add(name);
    else names.add(found);
  }
  return names;
}

/** A line for each name and role. One string takes far less memory than a set, and is quick to search. */
function digestOf(text: string): string {
  const lines = [""];
  for (const role of Object.keys(ROLES) as Role[])
    for (const name of namesIn(text, role)) lines.push(`${name} ${ROLES[role].mark}`);
  return lines.join("\n");
}

/**
 * The names in many files. Unlike `WordFilter` it can list them, and is never wrong by chance, so it can show
 * that no file has a name without reading any of them again.
 */
export class NameIndex {
  /** The top-level packages that any of the files has imported. */
  readonly imported = new Set<string>();
  readonly #digests = new Map<string, string>();
  /** The answers so far, by the start of a digest's line. */
  readonly #found = new Map<string, Set<string>>();

  /** Takes a file's text, or with undefined forgets the file. */
  set(path: string, text: string | undefined): void {
    const digest = text === undefined ? "" : digestOf(text);
    if (digest === (this.#digests.get(path) ?? "")) return;
    if (digest === "") this.#digests.delete(path);
    else this.#digests.set(path, digest);
    for (const [, name = ""] of digest.matchAll(/^(\w+) i$/gm)) this.imported.add(name);
    for (const [key, paths] of this.#found) {
      if (digest.includes(key)) paths.add(path);
      else paths.delete(path);
    }
  }

  /** The files that have `name` in this role, or in any. */
  pathsWith(name: string, role?: Role): ReadonlySet<string> {
    const key = `\n${name} ${role ? ROLES[role].mark : ""}`;
    let paths = this.#found.get(key);
    if (!paths) {
      if (this.#found.size >= limits.keptNameSearches) this.#found.clear();
      paths = new Set();
      for (const [path, digest] of this.#digests) if (digest.includes(key)) paths.add(path);
      this.#found.set(key, paths);
    }
    return paths;
  }

  has(name: string, ...roles: Role[]): boolean {
    return (roles.length > 0 ? roles : [undefined]).some((role) => this.pathsWith(name, role).size > 0);
  }

  /** The defined and assigned names that begin or end as `name` does, as every name does that is one slip from it. */
  namesLike(name: string): Set<string> {
    const half = (name.length - 1) >> 1;
    const [head, tail] = [`\n${name.slice(0, half)}`, `${name.slice(half + 1)} `];
    const names = new Set<string>();
    for (const digest of this.#digests.values()) {
      for (const part of [head, tail]) {
        for (let at = digest.indexOf(part); at >= 0; at = digest.indexOf(part, at + 1)) {
          const end = digest.indexOf(" ", at);
          const mark = digest.charAt(end + 1);
          if (mark === ROLES.defined.mark || mark === ROLES.assigned.mark)
            names.add(digest.slice(digest.lastIndexOf("\n", at) + 1, end));
        }
      }
    }
    return names;
  }
}
