/** What a build finds and lays out. Every writer works from this alone. */
import type { Docstring } from "@pylair/docstring";
import type { Parameter } from "@pylair/parser";

export type ObjectKind =
  | "module"
  | "class"
  | "exception"
  | "function"
  | "decorator"
  | "method"
  | "property"
  | "attribute"
  | "enum-member"
  | "data"
  | "type";

export type Modifier = "abstract" | "async" | "classmethod" | "final" | "staticmethod";

/** What a name refers to. */
export interface Target {
  /** The dotted name under which it is defined. */
  readonly name: string;
  /** A module and a function in its package can have the same name. */
  readonly isModule?: boolean;
  /** Where it is documented outside this reference. */
  readonly url?: string;
  /** For a page or a label, in place of an object. */
  readonly place?: { readonly page: string; readonly anchor?: string };
  /** What a link shows, unless it has a title of its own. */
  readonly title?: string;
}

export interface Span {
  readonly text: string;
  readonly target?: Target;
}

/** Source text on one line, cut at the names that refer to something. */
export type Code = readonly Span[];

export interface ApiParameter {
  readonly name: string;
  readonly category: Parameter["category"];
  readonly type?: Code;
  readonly default?: string;
}

export interface ApiSignature {
  readonly typeParameters?: string;
  readonly parameters: readonly ApiParameter[];
  readonly returns?: Code;
}

/** A docstring, with what its cross-references and types refer to, by the name as written. */
export interface Docs {
  readonly model: Docstring;
  readonly links: Map<string, Target>;
}

export interface ApiObject {
  /** The dotted name under which it is shown. */
  readonly name: string;
  /** The module that `name` begins with. */
  readonly module: string;
  readonly kind: ObjectKind;
  readonly definition: Target;
  readonly file: string | undefined;
  /** From 1. */
  readonly line: number | undefined;
  readonly modifiers: readonly Modifier[];
  /** One for each overload. */
  signatures: readonly ApiSignature[];
  type?: Code;
  value?: Code;
  bases?: readonly Code[];
  /** The class that an inherited member comes from. */
  inheritedFrom?: Target;
  /** A class may have its own docstring and that of its constructor. */
  docs: Docs[];
  members: ApiObject[];
  /** The other dotted names under which modules offer it. */
  aliases?: string[];
  /** Set where it is made from an entry in its holder's docstring. Any other description of it comes first. */
  readonly isOnlyEntry?: boolean;
  /** Set where a second copy is shown, which links do not lead to. */
  isUnindexed?: boolean;
}

export type SummarySignatures = "long" | "short" | "none";

export interface SummaryRow {
  readonly label: string;
  readonly object: ApiObject;
}

export interface ContentsEntry {
  /** Of a page, or else an address on the web. */
  readonly path: string;
  readonly title?: string;
}

/** `indent` is the column of a directive that stood inside another in a reST file. */
export type Part = { readonly indent?: number } & (
  | { readonly kind: "prose"; readonly docs: Docs }
  | { readonly kind: "heading"; readonly level: number; readonly title: string; readonly source?: string }
  | { readonly kind: "rubric"; readonly title: string }
  /** reST for Sphinx alone, such as `currentmodule`. */
  | { readonly kind: "directive"; readonly source: string }
  /** Where `:ref:` leads. */
  | { readonly kind: "label"; readonly name: string }
  /** `content` goes between the object's docstring and its members. */
  | {
      readonly kind: "object";
      readonly object: ApiObject;
      readonly content: readonly Part[];
      readonly showsMembers: boolean;
      /** More option lines for a module's directive. */
      readonly rstOptions?: readonly string[];
      /** The head of a directive such as `py:function`, which describes the object by hand. */
      readonly source?: string;
    }
  | {
      readonly kind: "summary";
      readonly rows: readonly SummaryRow[];
      readonly signatures: SummarySignatures;
      readonly classes?: string;
    }
  /** Links to pages. `source` is the `toctree` that it was read from. */
  | {
      readonly kind: "contents";
      readonly entries: readonly ContentsEntry[];
      readonly caption?: string;
      readonly isHidden: boolean;
      readonly source?: string;
    }
);

export interface Page {
  /** From the output folder, with `/` and without a suffix. */
  readonly path: string;
  title: string;
  readonly parts: Part[];
  /** The path of the page above it in the navigation. */
  parent: string | undefined;
  /** Whether it is the generated page of one object, which `overwrite = false` keeps. */
  readonly isStub: boolean;
  /** Whether it is Markdown that Sphinx is to build. */
  isMyst?: boolean;
}

/** One whole reference. A build gives the public one, and may add the developers'. */
export interface Edition {
  readonly title: string;
  /** Empty, or a folder with its `/`. The paths of its pages begin with it. */
  readonly folder: string;
  /** The first is the front page. */
  readonly pages: readonly Page[];
}

export const textOf = (code: Code): string => code.map(({ text }) => text).join("");

export const shortName = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

export const parentName = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf(".")));

/** `Class.method` for `package.module.Class.method`. */
export const localName = ({ name, module }: ApiObject): string => name.slice(module ? module.length + 1 : 0);

export const isClass = ({ kind }: { readonly kind: ObjectKind }): boolean =>
  kind === "class" || kind === "exception";

export const isCallable = ({ kind }: { readonly kind: ObjectKind }): boolean =>
  kind === "function" || kind === "method" || kind === "decorator";

/** The same on every machine, as `localeCompare` is not. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

export const isOnWeb = (address: string): boolean => /^https?:\/\//i.test(address);

/** The key of a cross-reference in `Docs.links`. A page may have the name of an object. */
export const linkKey = ({ role, target }: { readonly role: string; readonly target: string }): string =>
  /^(?:|type|any|autoref|(?:external[^:]*:)?(?:py:)?(?:class|func|meth|attr|mod|exc|obj|data|const|type|deco))$/.test(
    role,
  )
    ? target
    : `${role}:${target}`;

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    groups.set(keyOf(item), group);
    group.push(item);
  }
  return groups;
}

export function* contentsIn(parts: readonly Part[]): Generator<Extract<Part, { kind: "contents" }>> {
  for (const part of parts) {
    if (part.kind === "contents") yield part;
    if (part.kind === "object") yield* contentsIn(part.content);
  }
}

/** Each object that these parts show in full. */
export function* objectsIn(parts: readonly Part[]): Generator<ApiObject> {
  for (const part of parts) {
    if (part.kind !== "object") continue;
    yield part.object;
    yield* objectsIn(part.content);
    if (part.showsMembers) yield* membersIn(part.object);
  }
}

function* membersIn(object: ApiObject): Generator<ApiObject> {
  for (const member of object.members) {
    yield member;
    yield* membersIn(member);
  }
}
