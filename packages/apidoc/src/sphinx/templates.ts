/** autosummary's templates: the user's, which can run code and so may need trust, and the built-in ones. */
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { type Project, readConfigText, type TrustRequest, trustRequest } from "@pylair/project";
import { compareText } from "../model.ts";
import { staysInside } from "../pages/page-list.ts";
import { Warnings } from "../warnings.ts";
import { findConf, readConf } from "./conf.ts";
import type { Render } from "./jinja.ts";

const TITLE = "{{ fullname | escape | underline }}\n\n";
const IN_MODULE = `${TITLE}.. currentmodule:: {{ module }}\n\n`;

/** A block with the summary table of one list. Users' templates override blocks by these names. */
function tableBlock(
  list: string,
  title: string,
  entry: string,
  { indent = "   ", before = "", options = "" } = {},
): string {
  const lines = [
    `.. rubric:: ${title}`,
    "",
    `.. autosummary::${options}`,
    `{% for item in ${list} %}`,
    `   ${entry}{% endfor %}`,
  ];
  const table = lines.map((line) => indent + line).join("\n");
  return `${indent}{% block ${list} %}\n${before}{% if ${list} %}\n${table}\n{% endif %}{% endblock %}\n`;
}

const OF_CLASS = "~{{ objname }}.{{ item }}";

const BUILT_IN = new Map([
  ["base.rst", `${IN_MODULE}.. auto{{ objtype }}:: {{ objname }}\n`],
  [
    "class.rst",
    `${IN_MODULE}.. autoclass:: {{ objname }}\n\n` +
      tableBlock("methods", "Methods", OF_CLASS, { before: "   .. automethod:: __init__\n" }) +
      tableBlock("attributes", "Attributes", OF_CLASS),
  ],
  [
    "module.rst",
    `${TITLE}.. automodule:: {{ fullname }}\n\n` +
      tableBlock("attributes", "Data", "{{ item }}") +
      tableBlock("functions", "Functions", "{{ item }}") +
      tableBlock("classes", "Classes", "{{ item }}") +
      tableBlock("exceptions", "Exceptions", "{{ item }}") +
      tableBlock("modules", "Modules", "{{ item }}", {
        indent: "",
        options: "\n   :toctree:\n   :recursive:",
      }),
  ],
]);

/** The reST templates in a folder. A Sphinx project's may hold only those of its HTML theme. */
function templatesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names
    .filter(
      (name) => !/\.html$/.test(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile(),
    )
    .sort(compareText);
}

export function templateRequest(folder: string, project: Project): TrustRequest | undefined {
  const names = templatesIn(folder);
  if (names.length === 0) return undefined;
  const subject = `the API reference's templates in ${relative(project.root, folder) || "."}`;
  return trustRequest(subject, names.join("\n"), [folder]);
}

/** The templates that the project's settings and its `conf.py` name, for `pylair trust` to offer. */
export function apidocTrustRequests(project: Project): TrustRequest[] {
  const { templates } = project.settings.apidoc;
  const conf = findConf(project.root);
  const folders = [
    ...(templates ? [resolve(project.root, templates)] : []),
    ...(conf ? readConf(conf, new Warnings()).templateFolders : []),
  ];
  return folders.flatMap((folder) => templateRequest(folder, project) ?? []);
}

export class Templates {
  readonly #folders: readonly string[];
  readonly render: Render;

  /** Nunjucks is loaded only by a build that has a use for it. */
  static async load(folders: readonly string[]): Promise<Templates> {
    return new Templates(folders, (await import("./jinja.ts")).newRenderer);
  }

  private constructor(
    folders: readonly string[],
    newRenderer: (read: (name: string) => string | undefined) => Render,
  ) {
    this.#folders = folders;
    this.render = newRenderer((name) => {
      // A leading `!` asks for the built-in template that the user's one extends.
      const file = name.startsWith("!") ? undefined : this.fileOf(name);
      return file ? readConfigText(file) : BUILT_IN.get(name.replace(/^!?(?:autosummary\/)?/, ""));
    });
  }

  /** The user's template of this name. One that lies outside its folder is not covered by trust, and not read. */
  fileOf(name: string): string | undefined {
    if (!staysInside(name)) return undefined;
    const paths = this.#folders.flatMap((folder) => {
      const candidates = [name, `autosummary/${name}`, name.replace(/^autosummary\//, "")].map((path) =>
        join(folder, path),
      );
      return candidates.filter(
        (path) => existsSync(path) && realpathSync(path).startsWith(realpathSync(folder) + sep),
      );
    });
    return paths[0];
  }

  /** The template for a type of object, or the one that a directive asks for. */
  nameFor(objectType: string, asked?: string): string {
    const names = asked ? [asked, `${asked}.rst`] : [`autosummary/${objectType}.rst`];
    const exists = (name: string): boolean =>
      this.fileOf(name) !== undefined || BUILT_IN.has(name.replace(/^autosummary\//, ""));
    return names.find(exists) ?? "autosummary/base.rst";
  }
}
