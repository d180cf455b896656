import type { RstOptions } from "@pylair/converters";
import type { Project, Settings } from "@pylair/project";
import type { ObjectKind } from "./model.ts";

/** The `apidoc` section of pylair's settings. */
export type ApidocSettings = Settings["apidoc"];

export type Format = "markdown" | "html" | "rst" | "json";

/** A member, as the skip callback sees it. */
export interface Candidate {
  readonly name: string;
  readonly fullName: string;
  readonly kind: ObjectKind;
  readonly docstring: string | undefined;
  /** What the options alone would do. */
  readonly wouldSkip: boolean;
}

/** Settings given here win over the project's, which win over those of `conf.py`. */
export interface BuildOptions extends Partial<ApidocSettings> {
  /** The default is Markdown. */
  readonly format?: Format;
  /** By default, the project that holds the first path. */
  readonly project?: Project;
  /** The path of a Sphinx `conf.py`, or false to read none. By default it is looked for. */
  readonly conf?: string | false;
  /** True leaves a member out, false includes it, and undefined lets the options decide. */
  readonly skip?: (member: Candidate) => boolean | undefined;
  /** Whether to also find what has no docstring, or no place on the pages of a Sphinx project. */
  readonly coverage?: boolean;
  readonly onProgress?: (step: "Reading" | "Writing", done: number, total: number) => void;
}

/** What only a `conf.py` or a directive can say. */
export interface SphinxOptions {
  readonly napoleon: RstOptions;
  /** What names in annotations stand for. */
  readonly typeAliases: ReadonlyMap<string, string>;
  readonly summaryGenerates: boolean;
  readonly summaryImportsMembers: boolean;
  readonly summaryIgnoresAll: boolean;
  /** Whether a word in plain backticks may name a page or a label. */
  readonly defaultRoleIsAny: boolean;
  /** Whether Sphinx warns of each reference that leads nowhere, and the names that it lets pass. */
  readonly nitpicky: boolean;
  readonly nitpickIgnore: ReadonlySet<string>;
  /** `extlinks`: the patterns of each role's address and title. */
  readonly linkRoles: ReadonlyMap<string, readonly string[]>;
  /** Whether the entries of an `Attributes` section are objects even where no members are asked for. */
  readonly indexesEntries: boolean;
  readonly noIndex: boolean;
  readonly noValue: boolean;
}

export type Options = ApidocSettings & SphinxOptions & Pick<BuildOptions, "skip">;

export const SPHINX_DEFAULTS: SphinxOptions = {
  napoleon: {},
  typeAliases: new Map(),
  summaryGenerates: true,
  summaryImportsMembers: false,
  summaryIgnoresAll: true,
  defaultRoleIsAny: false,
  nitpicky: false,
  nitpickIgnore: new Set(),
  linkRoles: new Map(),
  indexesEntries: false,
  noIndex: false,
  noValue: false,
};

/** A directive shows nothing that it does not ask for. */
export const DIRECTIVE_DEFAULTS: Partial<Options> = {
  members: false,
  undocMembers: false,
  undocData: false,
  indexesEntries: true,
  publicNames: false,
  showInheritance: false,
  includeSpecialWithDoc: false,
};

/** What the developers' edition changes. */
export const DEVELOPER_OPTIONS: Partial<Options> = {
  undocMembers: true,
  privateMembers: true,
  privateModules: true,
  ignoreModuleAll: true,
  includeInitWithDoc: true,
  includeSpecialWithDoc: true,
};

const kebabCase = (name: string): string => name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`);

/** The settings that some file gave, as against those that merely have their defaults. */
export function statedSettings({ settings, origins }: Project): Partial<ApidocSettings> {
  return Object.fromEntries(
    Object.entries(settings.apidoc).filter(([key]) => origins.has(`apidoc.${kebabCase(key)}`)),
  );
}

export function withoutUndefined<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}
