import type { Module, Range } from "@pylair/parser";
import { Scope } from "../binding/scope.ts";
import { treeOf } from "./common-stubs.ts";

/** The Python that `sys.version_info` and `sys.platform` checks are decided for. */
export interface Target {
  readonly minor: number;
  readonly platform: string;
}

/** Where a file stands among the search paths. */
export interface Placement {
  readonly moduleName: string;
  /** The first folder above the file that is no package. */
  readonly sourceRoot: string;
  /** Whether it is an installed package, the standard library or a bundled stub. */
  readonly isLibrary: boolean;
}

/** One text of one file. Its tree and scopes are built when first needed and depend on no other file. */
export class SourceFile {
  readonly path: string;
  readonly text: string;
  readonly moduleName: string;
  readonly sourceRoot: string;
  readonly isLibrary: boolean;
  readonly isStub: boolean;
  readonly target: Target;
  #scope: Scope<Module> | undefined;

  constructor(path: string, text: string, placement: Placement, target: Target) {
    this.path = path;
    this.text = text;
    this.moduleName = placement.moduleName;
    this.sourceRoot = placement.sourceRoot;
    this.isLibrary = placement.isLibrary;
    this.isStub = path.endsWith(".pyi");
    this.target = target;
  }

  get scope(): Scope<Module> {
    this.#scope ??= new Scope("module", treeOf(this.path, this.text), undefined, this);
    return this.#scope;
  }

  /** Function bodies are parsed as they are visited. */
  get tree(): Module {
    return this.scope.node;
  }

  /** A file in the same place with another text, which no import leads to. */
  withText(text: string): SourceFile {
    return new SourceFile(this.path, text, this, this.target);
  }

  textOf(range: Range): string {
    return this.text.slice(range.start, range.end);
  }
}
