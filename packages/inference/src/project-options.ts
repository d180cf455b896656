import type { ProgramOptions, SearchPath } from "./host.ts";

/** The part of `@pylair/project`'s `Project` that the engine needs. */
export interface ProjectLike {
  readonly searchPaths: readonly { readonly path: string; readonly kind: string }[];
  readonly editablePackages: ReadonlyMap<string, string>;
  readonly fallbackPathsFor?: (path: string) => readonly string[];
  readonly environment: {
    readonly stdlib: string | undefined;
    readonly version: { readonly minor: number } | undefined;
  };
}

/** The search paths and Python version of a project. Add `listProjectFiles` for answers that need its other files. */
export function programOptionsOf({
  searchPaths,
  editablePackages,
  fallbackPathsFor,
  environment,
}: ProjectLike): ProgramOptions {
  const paths = searchPaths.map(
    ({ path, kind }): SearchPath => ({ path, kind: kind === "library" ? kind : "project" }),
  );
  if (environment.stdlib !== undefined) paths.push({ path: environment.stdlib, kind: "stdlib" });
  return {
    searchPaths: paths,
    fallbackPathsFor,
    mappedPackages: editablePackages,
    pythonMinor: environment.version?.minor,
  };
}
