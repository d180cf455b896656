/**
 * Everything that pylair knows about one linter is behind `Adapter`: where its config is, which files its
 * own command would take, what in that config runs code, and how to run it and read what it prints.
 *
 * To add one, write a file here (`ty.ts` is the shortest), list it in `registry.ts` and `LinterName`, and
 * give it a section in the `lint` settings. Its codes that mean the same as another tool's go in `merge.ts`.
 */
import type { Project, TrustRequest } from "@pylair/project";
import type { ConfigKind, Tool } from "@pylair/runtime";
import type { Finding, LinterName } from "../finding.ts";
import type { Directive } from "./directives.ts";
import type { Document, Job } from "./job.ts";

export interface Adapter {
  readonly name: LinterName;
  /**
   * - `default`: also runs where the project configures no linter.
   * - `optional`: runs only where it is configured.
   * - `type-checker`: the same, but is no reason to leave out the default ones, and reads saved files.
   */
  readonly role: "default" | "optional" | "type-checker";
  /** Whether pylair carries a build of it, which runs when no program is found. */
  readonly isEmbedded?: boolean;
  /** Whether it offers fixes itself, so that a finding without one is meant to have none. */
  readonly hasFixes?: boolean;
  /** The linter that checks in its place when it is missing, or cannot read a file. */
  readonly standIn?: LinterName;
  /** Whether it can read only the syntax of the Python that it runs on. */
  readonly usesOwnParser?: boolean;
  /** Whether its findings depend on the files that a file imports. */
  readonly followsImports?: boolean;
  readonly configs: readonly ConfigKind[];
  readonly directive: Directive;
  /** Throws if the config cannot be read. */
  setupFor(project: Project, folder: string): Setup;
}

/** A linter with the config that it would find for some folder. */
export interface Setup {
  readonly configuredBy: "project" | "user" | undefined;
  /** Where the config's paths start. */
  readonly folder: string;
  /** Whether the tool takes this file when it finds it below `top`. */
  takes(path: string, top: string): boolean;
  /** Whether the config leaves out this very file or folder. The folders above it are asked about in turn. */
  excludes(path: string, how: Visit): boolean;
  /** What in the config, or in the user's own settings, would run the project's code. */
  trustRequests(): TrustRequest[];
  /** `tool` is undefined for the embedded build. */
  lint(job: Job, tool: Tool | undefined, document: Document): Promise<Finding[]>;
  /** For a tool that is quicker, or finds more, with all the saved files of one config in one run. */
  lintTogether?(job: Job, tool: Tool, documents: readonly Document[], batch: Batch): Promise<Finding[]>;
  /** The text after the tool's own safe fixes. Undefined if it has no such command. */
  fix?(job: Job, tool: Tool | undefined, document: Document): Promise<string | undefined>;
}

/** A folder or file that a walk meets, or a file that was named on the command line. */
export type Visit = "folder" | "file" | "named";

export interface Batch {
  /** How many processes are worth starting. */
  readonly jobs: number;
  readonly onChecked: (path: string) => void;
}
