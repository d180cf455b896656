import { delimiter, dirname, resolve } from "node:path";
import { Disk, stampOf } from "./disk.ts";
import type { Environment, FoundBy, PythonVersion } from "./environment/environment.ts";
import { findEnvironment, namedEnvironment } from "./environment/find.ts";
import { parseVersion } from "./environment/layout.ts";
import { oldestAllowed, requiredPython } from "./environment/requires-python.ts";
import { scriptMetadata } from "./environment/uv-scripts.ts";
import { fallbackPaths } from "./fallback-paths.ts";
import { isInside } from "./paths.ts";
import { findRoot, findSourceRoot } from "./roots.ts";
import {
  findImportPlaces,
  INSTALLED,
  type SearchPath,
  type SearchPathKind,
  withOverlays,
} from "./search-paths.ts";
import { problemAt, readLayers, type SettingOrigin, type SettingProblem } from "./settings/layers.ts";
import { PYTHON_KEY, resolveSettings } from "./settings/resolve.ts";
import { buildSettings, type Settings } from "./settings/schema.ts";
import { TrustGate } from "./trust/gate.ts";
import { programRequest } from "./trust/provenance.ts";
import type { TrustRequest } from "./trust/request.ts";
import { latestBySubject, refusedEarlier, trustFolder } from "./trust/store.ts";
import type { Variables } from "./xdg.ts";

export interface ProjectOptions {
  /** One object, or a list of them with later ones winning. jedi-language-server's keys are understood. */
  readonly editorOptions?: unknown;
  /** By default `process.env`. */
  readonly env?: Variables;
  /** A file with a `# /// script` block. Its own environment and `requires-python` then come first. */
  readonly script?: string;
}

/** A project as it stood on disk when it was loaded. */
export interface Project {
  readonly root: string;
  readonly env: Variables;

  /** Commands and arguments that wait for trust are left out. */
  readonly settings: Settings;
  /** By dotted kebab-case key. A setting that has its default is absent. */
  readonly origins: ReadonlyMap<string, SettingOrigin>;
  readonly problems: readonly SettingProblem[];

  readonly environment: Environment;
  /** The oldest Python that `requires-python` allows, if the project says. */
  readonly requiresPython?: PythonVersion;
  /** In import order. The standard library is not among them: it belongs before the first `library`. */
  readonly searchPaths: readonly SearchPath[];
  /** Editable installs that work through an import hook: a dotted name to its folder or `.py` file. */
  readonly editablePackages: ReadonlyMap<string, string>;
  /** `searchPaths` with the file's source root first. */
  searchPathsFor(file: string): readonly SearchPath[];
  /** Where else the file's imports may lead when it runs: beside a script or a `conftest.py` above it. */
  fallbackPathsFor(file: string): readonly string[];
  /** Whose code a file is. Undefined if it is outside the project and its environment. */
  kindOf(file: string): SearchPathKind | "stdlib" | undefined;

  /** Whether settings, trust, the environment or its set of packages changed on disk. If so, load again. */
  isStale(): boolean;
  /** The same for two loads if what was learned about libraries, and any running worker, still holds. */
  readonly environmentKey: string;

  /** The environment's interpreter, unless there is none or it waits for trust. */
  interpreter(): string | undefined;
  /** Whether a program is the user's own, or came with the project and is trusted. */
  mayRun(executable: string): boolean;
  /** Whether the user has allowed exactly this. If not, `pylair trust` will offer it. */
  allows(request: TrustRequest): boolean;
  /** What has been refused since the project was loaded. */
  waiting(): TrustRequest[];
  /** All that needs trust, allowed or not: the environment, settings, and whatever was refused earlier. */
  trustRequests(): TrustRequest[];
}

const POINTERS: readonly FoundBy[] = [".venv file", "pdm", "pipenv", "hatch"];

/** Reads a project's settings and environment. It starts no process and does not throw on bad files. */
export function loadProject(
  folder: string,
  { editorOptions, env = process.env, script }: ProjectOptions = {},
): Project {
  const root = resolve(folder);
  const disk = new Disk();
  const gate = new TrustGate(root, env);
  disk.watch(trustFolder(env));

  const layers = readLayers(root, editorOptions, disk, env);
  const { values, requests, programs } = resolveSettings(layers.assignments, root, gate, disk, env);
  const settings = buildSettings(values);
  const origins = new Map([...values].map(([key, { origin }]) => [key, origin]));
  const problems = [...layers.problems];

  const { python, pythonVersion, extraPaths } = settings.environment;
  const named = python ? namedEnvironment(python, root, disk, env) : undefined;
  const pythonOrigin = origins.get(PYTHON_KEY);
  if (python && !named && pythonOrigin) {
    problems.push(problemAt(pythonOrigin, PYTHON_KEY, `${PYTHON_KEY}: there is no Python at ${python}`));
  }
  const found = named ?? findEnvironment(root, disk, env, script);
  const environment = {
    ...found,
    version: parseVersion(pythonVersion) ?? found.version,
    sitePackages: withOverlays(found.sitePackages, disk),
  };
  const scriptNeeds = script && scriptMetadata(disk.text(script) ?? "")?.requiresPython;
  const { executable, sitePackages } = environment;
  const { searchPaths, editablePackages } = findImportPlaces(root, extraPaths, environment, disk, env);
  const installs = sitePackages.map((site) => stampOf(disk.watch(site)));

  const kindOf: Project["kindOf"] = (file) => {
    const path = resolve(file);
    const holds = (place: string | undefined): boolean => place !== undefined && isInside(path, place);
    if (INSTALLED.test(path) || sitePackages.some(holds)) return "library";
    if (holds(environment.stdlib)) return "stdlib";
    if (holds(root)) return "project";
    const places = [...searchPaths.map((entry) => entry.path), ...editablePackages.values()];
    return places.some(holds) ? "editable" : undefined;
  };

  const naming = named && requests.get(PYTHON_KEY);
  // A file of the project may point out of it, at something else that was downloaded.
  const pointedAt =
    POINTERS.includes(environment.foundBy) && executable ? dirname(dirname(executable)) : root;
  const isChoiceAllowed = (): boolean => {
    if (naming) return gate.allows(naming);
    return isInside(pointedAt, root) || gate.mayRun(executable ?? "", findRoot(dirname(pointedAt)));
  };
  const mayRun = (program: string): boolean => {
    // The tools beside an interpreter that the project chose are as much its choice, unless PATH has them too.
    const bin = dirname(resolve(program));
    const isChosen = bin === dirname(executable ?? "") && !env.PATH?.split(delimiter).includes(bin);
    return (!isChosen || isChoiceAllowed()) && gate.mayRun(resolve(program));
  };

  return {
    root,
    env,
    settings,
    origins,
    problems,
    environment,
    requiresPython: scriptNeeds ? oldestAllowed(scriptNeeds) : requiredPython(root, disk),
    searchPaths,
    editablePackages,
    environmentKey: JSON.stringify([environment, searchPaths, [...editablePackages], installs]),
    kindOf,
    mayRun,
    searchPathsFor(file) {
      const kind = kindOf(file) ?? "project";
      // A library's folder without `__init__.py` is a namespace package, not a place to import from.
      if (kind === "library" || kind === "stdlib") return searchPaths;
      const path = findSourceRoot(file);
      return [{ path, kind }, ...searchPaths.filter((entry) => entry.path !== path)];
    },
    fallbackPathsFor: (file) => fallbackPaths(root, file),
    isStale: () => disk.changed(),
    interpreter: () => (executable && isChoiceAllowed() && gate.mayRun(executable) ? executable : undefined),
    allows: (request) => gate.allows(request),
    waiting: () => gate.refused(),
    trustRequests() {
      const executables = executable === undefined ? programs : [executable, ...programs];
      const own = executables.flatMap((program) => programRequest(root, program, env) ?? []);
      return latestBySubject([...refusedEarlier(root, env), ...own, ...requests.values()]);
    },
  };
}
