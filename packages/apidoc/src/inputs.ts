/** Works out what a build reads, and with which options. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { findRoot, loadProject, type Project } from "@pylair/project";
import {
  type BuildOptions,
  DIRECTIVE_DEFAULTS,
  type Options,
  SPHINX_DEFAULTS,
  statedSettings,
  withoutUndefined,
} from "./options.ts";
import { confAbove, isDocument, readDocuments } from "./pages/document-pages.ts";
import { Locator, topName } from "./source/locate.ts";
import { Workspace } from "./source/workspace.ts";
import { type Conf, findConf, NO_CONF, readConf } from "./sphinx/conf.ts";
import type { Source } from "./sphinx/expander.ts";
import { linesOf, topNamesIn } from "./sphinx/scan.ts";
import { templateRequest } from "./sphinx/templates.ts";
import type { Warnings } from "./warnings.ts";

export interface Inputs {
  readonly project: Project;
  readonly workspace: Workspace;
  /** The packages and modules to document. With `documents`, they are only where names are found. */
  readonly rootNames: readonly string[];
  readonly documents: ReadonlyMap<string, Source> | undefined;
  readonly options: Options;
  /** What a directive starts from. */
  readonly directiveOptions: Options;
  readonly templateFolders: readonly string[];
  readonly notices: string[];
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
  const conf = confPath ? readConf(confPath, warnings) : NO_CONF;
  const templateFolders = allowedTemplates(given, conf, project, notices);

  const documents = documentPaths.length > 0 ? readDocuments(documentPaths, conf.templateFolders) : undefined;
  const tops = new Map(roots.map(({ top }) => [topName(top), top]));
  // A Sphinx folder with no project marker above it usually stands beside the package.
  const beside = documentPaths.length > 0 ? [dirname(project.root), join(dirname(project.root), "src")] : [];
  const withConf = new Locator(project, conf.importPlaces, beside);
  for (const name of new Set(
    [...(documents?.values() ?? [])].flatMap(({ text }) => topNamesIn(linesOf(text))),
  )) {
    const top = tops.get(name) ?? withConf.findTop(name);
    if (top) tops.set(name, top);
  }

  const { format, project: _project, conf: _conf, onProgress, ...settings } = given;
  const defaults = { ...project.settings.apidoc, ...SPHINX_DEFAULTS };
  const stated = { ...conf.options, ...statedSettings(project), ...withoutUndefined(settings) };
  return {
    project,
    workspace: new Workspace(project, [...tops.values()], conf.importPlaces, warnings),
    rootNames: documents ? [...tops.keys()] : roots.map(({ name }) => name),
    documents,
    options: { ...defaults, ...stated },
    directiveOptions: { ...defaults, ...DIRECTIVE_DEFAULTS, ...stated, publicNames: false },
    templateFolders,
    notices,
  };
}
