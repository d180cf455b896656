/** Reads the settings of autodoc, autosummary and napoleon from a `conf.py`, which is never run. */

import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { dottedName } from "@pylair/inference";
import { decodeSource, type Expression, LineMap, parse, type Statement } from "@pylair/parser";
import { readOption } from "../member-options.ts";
import { type Options, withoutUndefined } from "../options.ts";
import type { Place, Warnings } from "../warnings.ts";
import { type Hook, hooksIn, typehintsOptions } from "./extensions.ts";
import { entriesIn, type Literal, literalOf, pathOf, textsIn } from "./literals.ts";

/** What it says about the project's own pages. */
export interface PageSettings {
  /** The `conf.py`. */
  readonly file: string;
  readonly excluded: readonly string[];
  readonly readsMarkdown: boolean;
  /** `rst_prolog` and `rst_epilog`. */
  readonly prolog: { readonly text: string; readonly line: number };
  readonly release?: string;
  readonly today?: string;
  readonly logo?: string;
}

/** An entry of `intersphinx_mapping`. */
export interface MappedProject {
  readonly name: string;
  readonly address: string;
  /** The places on disk where its inventory may be. */
  readonly files: readonly string[];
  readonly place: Place;
}

export interface Conf {
  readonly pages: PageSettings;
  readonly mapped: readonly MappedProject[];
  readonly hooks: readonly Hook[];
  readonly options: Partial<Options>;
  readonly templateFolders: readonly string[];
  /** What it adds to `sys.path`. */
  readonly importPlaces: readonly string[];
}

export const NO_CONF: Conf = {
  options: {},
  templateFolders: [],
  importPlaces: [],
  pages: { file: "", excluded: [], readsMarkdown: false, prolog: { text: "", line: 1 } },
  mapped: [],
  hooks: [],
};

const USUAL_FOLDERS = ["docs", "doc", "docs/source", "doc/source"];
const OURS = /^(?:napoleon_|autodoc_|autosummary_|autoclass_content$)/;
/** With `--format rst` these are still Sphinx's to act on. */
const FOR_PAGES = /^(?:extlinks|intersphinx_mapping|rst_prolog|rst_epilog)$/;

/** Settings that mean the same as a member option. */
const AS_OPTION = new Map([
  ["autoclass_content", "autoclass-content"],
  ...["member_order", "class_signature", "typehints", "typehints_description_target", "typehints_format"]
    .concat("docstring_signature", "inherit_docstrings")
    .map((name) => [`autodoc_${name}`, name.replaceAll("_", "-")] as const),
  ...["init", "private", "special"].map(
    (name) => [`napoleon_include_${name}_with_doc`, `include-${name}-with-doc`] as const,
  ),
]);

const FLAGS = new Map<string, keyof Options>([
  ["autosummary_generate", "summaryGenerates"],
  ["autosummary_generate_overwrite", "overwrite"],
  ["autosummary_imported_members", "summaryImportsMembers"],
  ["autosummary_ignore_module_all", "summaryIgnoresAll"],
]);

const NAPOLEON_FLAG =
  /^napoleon_(use_\w+|preprocess_types|attr_annotations|google(?=_docstring)|numpy(?=_docstring))/;

export function findConf(root: string): string | undefined {
  return USUAL_FOLDERS.map((folder) => join(root, folder, "conf.py")).find(existsSync);
}

const textEntries = (value: Literal): [string, string][] =>
  entriesIn(value).flatMap(([key, text]) => (typeof text === "string" ? [[key, text]] : []));

/** `None` turns a directive's option on, as leaving out its value does. */
const optionText = (value: Literal): string => (value === null ? "" : String(value));

/** What one setting changes, or why it cannot be used. */
function readSetting(
  name: string,
  value: Literal,
  options: Partial<Options>,
): Partial<Options> | string | undefined {
  const option = AS_OPTION.get(name);
  if (option) return readOption(option, typeof value === "string" ? value : String(Boolean(value)), options);
  const flag = FLAGS.get(name);
  if (flag) return { [flag]: Boolean(value) };
  const napoleon = (changes: Options["napoleon"]): Partial<Options> => ({
    napoleon: { ...options.napoleon, ...changes },
  });
  const key = NAPOLEON_FLAG.exec(name)?.[1]?.replace(/_(\w)/g, (_, next: string) => next.toUpperCase());
  if (key) return napoleon({ [key]: Boolean(value) });
  switch (name) {
    case "napoleon_type_aliases":
      return napoleon({ typeAliases: Object.fromEntries(textEntries(value)) });
    case "napoleon_custom_sections": {
      const sections = (Array.isArray(value) ? value : []).map(textsIn);
      return napoleon({
        customSections: sections.flatMap(([title, meaning]) =>
          title ? [meaning ? ([title, meaning] as const) : title] : [],
        ),
      });
    }
    case "autodoc_type_aliases":
      return {
        typeAliases: new Map(textEntries(value).map(([alias, target]) => [alias, target.replace(/^~/, "")])),
      };
    case "extlinks":
      return { linkRoles: new Map(entriesIn(value).map(([role, patterns]) => [role, textsIn(patterns)])) };
    case "autosummary_context":
      return { context: entriesIn(value) };
    case "autosummary_filename_map":
      return { filenameMap: textEntries(value) };
    default:
      return undefined;
  }
}

/** `extensions.append(…)`, `extensions.extend(…)` and `extensions += …` */
function additionIn(statement: Statement): { name: string; value: Expression; isOne: boolean } | undefined {
  if (statement.kind === "AugAssign" && statement.target.kind === "Name" && statement.value.kind === "List")
    return { name: statement.target.id, value: statement.value, isOne: false };
  if (statement.kind !== "Expr" || statement.value.kind !== "Call") return undefined;
  const [, name, method] =
    /^(extensions|exclude_patterns)\.(append|extend)$/.exec(dottedName(statement.value.func) ?? "") ?? [];
  const [value] = statement.value.arguments;
  return name && value && value.kind !== "Keyword" ? { name, value, isOne: method === "append" } : undefined;
}

/** The top-level variables, each with the offset of its last assignment, and the additions to `sys.path`. */
class Variables {
  readonly values = new Map<string, Literal | undefined>();
  readonly offsets = new Map<string, number>();
  readonly importPlaces: string[] = [];
  readonly #paths = new Map<string, string>();
  readonly #file: string;

  constructor(file: string) {
    this.#file = file;
  }

  read(statement: Statement): void {
    if (statement.kind === "Expr" && statement.value.kind === "Call") {
      const called = dottedName(statement.value.func) ?? "";
      const last = statement.value.arguments.at(-1);
      const addsPath = /^sys\.path\.(?:insert|append)$/.test(called) && last && last.kind !== "Keyword";
      const path = addsPath ? pathOf(last, this.#file, this.#paths) : undefined;
      if (path !== undefined) this.importPlaces.push(resolve(dirname(this.#file), path));
    }
    const added = additionIn(statement);
    if (added) {
      const [before, more] = [this.values.get(added.name), literalOf(added.value, this.values)];
      if (Array.isArray(before) && more !== undefined)
        this.values.set(added.name, added.isOne ? [...before, more] : before.concat(more));
    }
    if ((statement.kind !== "Assign" && statement.kind !== "AnnAssign") || !statement.value) return;
    const value = literalOf(statement.value, this.values);
    for (const target of statement.kind === "Assign" ? statement.targets : [statement.target]) {
      if (target.kind === "Name") {
        this.#set(target.id, value, statement);
        const path = pathOf(statement.value, this.#file, this.#paths);
        if (path !== undefined) this.#paths.set(target.id, path);
      } else if (
        target.kind === "Subscript" &&
        target.value.kind === "Name" &&
        target.slice.kind === "String"
      ) {
        const before = entriesIn(this.values.get(target.value.id));
        const table =
          value === undefined ? undefined : Object.fromEntries([...before, [target.slice.value, value]]);
        this.#set(target.value.id, table, statement);
      }
    }
  }

  #set(name: string, value: Literal | undefined, { start }: Statement): void {
    this.values.set(name, value);
    this.offsets.set(name, start);
  }
}

/** `None` for the inventory means the one at the address, which is on disk if the address is a path. */
function mappedProjects(mapping: Literal | undefined, place: Place): MappedProject[] {
  return entriesIn(mapping).flatMap(([name, value]) => {
    const [address, inventory] = Array.isArray(value) ? value : [];
    if (typeof address !== "string") return [];
    const files = [inventory ?? null]
      .flat()
      .map((path) => (typeof path === "string" ? path : `${address}/objects.inv`))
      .filter((path) => !path.includes("://"))
      .map((path) => resolve(dirname(place.file), path));
    return [{ name, address, files, place }];
  });
}

/** `rendersPages` says whether what it holds for Sphinx's own pages matters too. */
export function readConf(path: string, warnings: Warnings, rendersPages = false): Conf {
  if (!existsSync(path)) throw new Error(`${path}: no such file`);
  const file = resolve(path);
  const { text } = decodeSource(readFileSync(file));
  const { module, errors } = parse(text);
  const lines = new LineMap(text);
  const placeAt = (offset = 0): Place => ({ file, line: lines.positionAt(offset).line + 1 });
  const warn = (offset: number | undefined, message: string): void => warnings.add(placeAt(offset), message);
  if (errors[0]) warn(errors[0].start, `syntax error: ${errors[0].message}`);
  const variables = new Variables(file);
  for (const statement of module.body) variables.read(statement);
  const { values, offsets, importPlaces } = variables;

  const textOf = (name: string): string | undefined => textsIn(values.get(name))[0];
  const extensions = textsIn(values.get("extensions"));
  let options: Partial<Options> = withoutUndefined({
    title: textOf("project") || undefined,
    projectVersion: textOf("version") || textOf("release") || undefined,
    defaultRoleIsAny: textOf("default_role") === "any",
    nitpicky: values.get("nitpicky") === true,
    nitpickIgnore: new Set([values.get("nitpick_ignore")].flat(2).filter((name) => typeof name === "string")),
    sourcePages: extensions.includes("sphinx.ext.viewcode") || undefined,
  });
  const apply = (name: string, changes: Partial<Options> | string | undefined): void => {
    if (typeof changes === "string") warn(offsets.get(name), changes);
    else options = { ...options, ...changes };
  };
  for (const [name, value] of values) {
    // Nothing is imported, so nothing needs a mock.
    if (!(OURS.test(name) || (rendersPages && FOR_PAGES.test(name))) || name.endsWith("_mock_imports"))
      continue;
    apply(
      name,
      value === undefined ? `${name} is not a literal, so it is not read` : readSetting(name, value, options),
    );
  }
  for (const [option, value] of entriesIn(values.get("autodoc_default_options")))
    apply("autodoc_default_options", readOption(option, optionText(value), options));
  apply("extensions", typehintsOptions(extensions, values));

  const templateFolders = textsIn(values.get("templates_path")).map((folder) =>
    resolve(dirname(file), folder),
  );
  const logo = textOf("html_logo");
  const pages: PageSettings = {
    file,
    excluded: textsIn(values.get("exclude_patterns")),
    readsMarkdown: extensions.some((name) => /^(?:myst_|recommonmark|m2r)/.test(name)),
    prolog: {
      text: `${textOf("rst_prolog") ?? ""}\n\n${textOf("rst_epilog") ?? ""}`,
      line: placeAt(offsets.get("rst_prolog") ?? offsets.get("rst_epilog")).line,
    },
    release: textOf("release"),
    today: textOf("today") || undefined,
    logo: logo && !logo.includes("://") ? resolve(dirname(file), logo) : undefined,
  };
  const mapped = mappedProjects(
    values.get("intersphinx_mapping"),
    placeAt(offsets.get("intersphinx_mapping")),
  );
  const hooks = hooksIn(module, extensions, offsets.get("extensions"), placeAt);
  return { options, templateFolders, importPlaces, pages, mapped, hooks };
}
