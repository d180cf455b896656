/** Works out what a build reads, and with which options. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { findRoot, loadProject, type Project, projectSettingsFile, readConfigText } from "@pylair/project";
import { type Document, Documents } from "./documents/documents.ts";
import { confAbove, findDocuments, isDocument } from "./documents/find.ts";
import { ProjectFiles } from "./documents/project-files.ts";
import { OtherProjects } from "./links/other-projects.ts";
import { isOnWeb } from "./model.ts";
import {
  type BuildOptions,
  DIRECTIVE_DEFAULTS,
  type Options,
  SPHINX_DEFAULTS,
  statedSettings,
  withoutUndefined,
} from "./options.ts";
import { projectVersion } from "./project-version.ts";
import { Locator, topName } from "./source/locate.ts";
import { Workspace } from "./source/workspace.ts";
import { type Conf, findConf, NO_CONF, readConf } from "./sphinx/conf.ts";
import { warnOfHooks } from "./sphinx/extensions.ts";
import { topNamesIn } from "./sphinx/scan.ts";
import { templateRequest } from "./sphinx/templates.ts";
import { reasonOf, type Warnings } from "./warnings.ts";

/** What pages draw on, besides the code. */
export interface Resources {
  readonly others: OtherProjects;
  /** The file for each path in the output. */
  readonly images: ReadonlyMap<string, string>;
  /** One of those paths. */
  readonly logo: string | undefined;
  /** Its text. */
  readonly stylesheet: string | undefined;
}

export interface Inputs {
  readonly project: Project;
  readonly workspace: Workspace;
  /** The packages and modules to document. With `documents`, they are only where names are found. */
  readonly rootNames: readonly string[];
  /** By the path of their page. */
  readonly documents: ReadonlyMap<string, Document> | undefined;
  readonly documentReader: Documents;
  readonly resources: Resources;
  readonly options: Options;
  /** What a directive starts from. */
  readonly directiveOptions: Options;
  readonly templateFolders: readonly string[];
  readonly notices: string[];
  /** The files and folders that the build depends on, once it is done. */
  sources(): string[];
}

/** Templates that the caller names are asked for. Those that the project's files name wait for trust. */
function allowedTemplates(given: BuildOptions, conf: Conf, project: Project, notices: string[]): string[] {
  if (given.templates) {
    if (!existsSync(given.templates)) throw new Error(`${given.templates}: no such folder`);
    return [resolve(given.templates)];
  }
  const { templates } = project.settings.apidoc;
  return (templates ? [resolve(project.root, templates)] : conf.templateFolders).filter((folder) => {
    const request = templateRequest(folder, project);
    if (!request || project.allows(request)) return request !== undefined;
    notices.push(`${request.subject} can run code, so they are not used until you run "pylair trust"`);
    return false;
  });
}

/** A path that the caller gives starts from the current folder, and one in the settings from the project's. */
function readResources(
  given: BuildOptions,
  project: Project,
  conf: Conf,
  files: ProjectFiles,
  warnings: Warnings,
): Resources {
  const { apidoc } = project.settings;
  const read = <T>(path: string, isGiven: boolean, use: (path: string) => T): T => {
    try {
      return use(isGiven ? resolve(path) : resolve(project.root, path));
    } catch (error) {
      throw new Error(`${path}: ${reasonOf(error)}`);
    }
  };
  const fromOption = (
    key: "logo" | "stylesheet",
    use: (path: string, isGiven: boolean) => string,
  ): string | undefined => {
    const [path, isGiven] = [given[key] ?? apidoc[key], given[key] !== undefined];
    return path && given.format === "html" ? read(path, isGiven, (found) => use(found, isGiven)) : undefined;
  };
  const fromConf = (): string | undefined => {
    const { logo, file } = conf.pages;
    try {
      return logo && given.format === "html" && given.logo === undefined ? files.addImage(logo) : undefined;
    } catch (error) {
      warnings.add({ file, line: 1 }, `cannot show html_logo: ${reasonOf(error)}`);
      return undefined;
    }
  };

  const others = new OtherProjects(files);
  for (const [address, path] of given.inventories ?? [])
    read(path, true, (file) => others.add(address, file));
  for (const [address, path] of apidoc.inventories) read(path, false, (file) => others.add(address, file));
  const named = [...(given.inventories ?? []), ...apidoc.inventories].map(([address]) => join(address, "/"));
  if (hasPages(given))
    others.addMapped(
      conf.mapped.filter(({ address }) => !named.includes(join(address, "/"))),
      warnings,
    );
  return {
    others,
    images: files.images,
    logo: fromOption("logo", (path, isGiven) => files.addImage(path, isGiven)) ?? fromConf(),
    stylesheet: fromOption("stylesheet", (path, isGiven) => readConfigText(files.find(path, isGiven))),
  };
}

/** Whether the pages are ours to render. */
export const hasPages = ({ format = "markdown" }: BuildOptions): boolean =>
  format === "markdown" || format === "html";

export function readInputs(paths: readonly string[], given: BuildOptions, warnings: Warnings): Inputs {
  const [first] = paths;
  if (first === undefined)
    throw new Error("there is nothing to document: give a package, a module or a reST file");
  const project = given.project ?? loadProject(findRoot(existsSync(first) ? first : "."));
  const notices = project.problems.map(({ message }) => message);
  const documentPaths = paths.filter(isDocument);
  const locator = new Locator(project);
  const roots = paths.filter((path) => !isDocument(path)).flatMap((path) => locator.rootsOf(path));

  const isOwnCode = roots.some(({ top }) => project.kindOf(top) === "project");
  const nearby = documentPaths[0]
    ? confAbove(documentPaths[0], dirname(project.root))
    : isOwnCode && findConf(project.root);
  const confPath = given.conf ?? nearby;
  const rendersPages = documentPaths.length > 0 && hasPages(given);
  const conf = confPath ? readConf(confPath, warnings, rendersPages) : NO_CONF;
  const importable = [...conf.importPlaces, ...project.searchPaths.map(({ path }) => path)];
  warnOfHooks(conf.hooks, importable, rendersPages, warnings);
  const templateFolders = allowedTemplates(given, conf, project, notices);
  const { format, project: _project, conf: _conf, coverage, onProgress, ...settings } = given;
  const defaults = { ...project.settings.apidoc, ...SPHINX_DEFAULTS };
  const stated = { ...conf.options, ...statedSettings(project), ...withoutUndefined(settings) };
  if (stated.sourceUrl && !(isOnWeb(stated.sourceUrl) && stated.sourceUrl.includes("{path}")))
    throw new Error(`source-url must be a web address that holds {path}, not "${stated.sourceUrl}"`);

  const found = documentPaths.length > 0 ? findDocuments(documentPaths, conf) : undefined;
  // A Sphinx folder with no project marker above it usually stands beside the package.
  const home = found?.top === project.root && !isMarked(project.root) ? dirname(project.root) : project.root;
  const beside = found ? [dirname(project.root), join(dirname(project.root), "src")] : [];
  const files = new ProjectFiles(home);
  const around = {
    top: confPath ? dirname(resolve(confPath)) : (found?.top ?? home),
    files,
    warnings,
    reportsLosses: hasPages(given),
  };
  const documentReader = new Documents(conf, around, format === "rst");
  const documents =
    found && new Map([...found.files].map(([page, file]) => [page, documentReader.readFile(file)]));

  const tops = new Map(roots.map(({ top }) => [topName(top), top]));
  const withConf = new Locator(project, conf.importPlaces, beside);
  for (const name of new Set([...(documents?.values() ?? [])].flatMap(({ pieces }) => topNamesIn(pieces)))) {
    const top = tops.get(name) ?? withConf.findTop(name);
    if (top) tops.set(name, top);
  }
  const isOurs = documents !== undefined || isOwnCode;
  stated.projectVersion ||= projectVersion(isOurs ? home : undefined, [...tops.values()]);
  if (stated.sourceUrl?.includes("{version}") && !stated.projectVersion)
    throw new Error("source-url holds {version}, but the project states none: give --project-version");
  documentReader.version = stated.projectVersion;
  const settingsFiles = [
    join(project.root, "pyproject.toml"),
    projectSettingsFile(project.root),
    conf.pages.file,
  ];
  return {
    project,
    workspace: new Workspace(project, [...tops.values()], conf.importPlaces, warnings),
    rootNames: documents ? [...tops.keys()] : roots.map(({ name }) => name),
    documents,
    documentReader,
    resources: readResources(given, project, conf, files, warnings),
    options: { ...defaults, ...stated },
    directiveOptions: { ...defaults, ...DIRECTIVE_DEFAULTS, ...stated, publicNames: false },
    templateFolders,
    notices,
    sources: () =>
      [...tops.values(), ...documentPaths, ...templateFolders, ...settingsFiles, ...files.wanted]
        .filter(Boolean)
        .map((path) => resolve(path)),
  };
}

const isMarked = (folder: string): boolean =>
  [".git", "pyproject.toml", "setup.py", "setup.cfg"].some((name) => existsSync(join(folder, name)));
