/** Reads the settings of autodoc, autosummary and napoleon from a `conf.py`, which is never run. */

import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { dottedName } from "@pylair/inference";
import { decodeSource, LineMap, parse, type Statement } from "@pylair/parser";
import { readOption } from "../member-options.ts";
import type { Options } from "../options.ts";
import type { Warnings } from "../warnings.ts";
import { type Literal, literalOf, pathOf } from "./literals.ts";

export interface Conf {
  readonly options: Partial<Options>;
  readonly templateFolders: readonly string[];
  /** What it adds to `sys.path`. */
  readonly importPlaces: readonly string[];
}

export const NO_CONF: Conf = { options: {}, templateFolders: [], importPlaces: [] };

const USUAL_FOLDERS = ["docs", "doc", "docs/source", "doc/source"];
const OURS = /^(?:napoleon_|autodoc_|autosummary_|autoclass_content$)/;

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

const entriesOf = (value: Literal): [string, Literal][] =>
  typeof value === "object" && value !== null && !Array.isArray(value) ? Object.entries(value) : [];

const textEntries = (value: Literal): [string, string][] =>
  entriesOf(value).flatMap(([key, each]) => (typeof each === "string" ? [[key, each]] : []));

const textsIn = (value: Literal | undefined): string[] =>
  (Array.isArray(value) ? value : [value]).filter((each) => typeof each === "string");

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
    case "autosummary_context":
      return { context: entriesOf(value) };
    case "autosummary_filename_map":
      return { filenameMap: textEntries(value) };
    default:
      return undefined;
  }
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
        const before = entriesOf(this.values.get(target.value.id) ?? null);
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

export function readConf(path: string, warnings: Warnings): Conf {
  if (!existsSync(path)) throw new Error(`${path}: no such file`);
  const file = resolve(path);
  const { text } = decodeSource(readFileSync(file));
  const { module, errors } = parse(text);
  const lines = new LineMap(text);
  const warn = (offset: number | undefined, message: string): void =>
    warnings.add({ file, line: lines.positionAt(offset ?? 0).line + 1 }, message);
  if (errors[0]) warn(errors[0].start, `syntax error: ${errors[0].message}`);
  const variables = new Variables(file);
  for (const statement of module.body) variables.read(statement);
  const { values, offsets, importPlaces } = variables;

  const [title] = textsIn(values.get("project"));
  let options: Partial<Options> = title ? { title } : {};
  const apply = (name: string, changes: Partial<Options> | string | undefined): void => {
    if (typeof changes === "string") warn(offsets.get(name), changes);
    else options = { ...options, ...changes };
  };
  for (const [name, value] of values) {
    // Nothing is imported, so nothing needs a mock.
    if (!OURS.test(name) || name.endsWith("_mock_imports")) continue;
    apply(
      name,
      value === undefined ? `${name} is not a literal, so it is not read` : readSetting(name, value, options),
    );
  }
  for (const [option, value] of entriesOf(values.get("autodoc_default_options") ?? null))
    apply("autodoc_default_options", readOption(option, optionText(value), options));

  const templateFolders = textsIn(values.get("templates_path")).map((folder) =>
    resolve(dirname(file), folder),
  );
  return { options, templateFolders, importPlaces };
}
