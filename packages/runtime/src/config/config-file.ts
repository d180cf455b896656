/**
 * The tools' own configuration files: finding them, reading them, and handing a tool a clean copy.
 *
 * A tool that gets text on standard input applies few of its excludes, so we read them here. A tool whose
 * config can run code gets only a copy of what was read here, so that no difference between two parsers can
 * hide a hook. A copy also serves where the tool would refuse the file's encoding.
 */
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { cacheFolder, readConfigText, type Variables, writeFileAtomic } from "@pylair/project";
import { parse, stringify, TomlError } from "smol-toml";
import { parseIni } from "./ini.ts";

export type Table = Readonly<Record<string, unknown>>;

export interface ConfigFile {
  readonly path: string;
  /** With LF line ends and no BOM. */
  readonly text: string;
  /** Whether the file is plain UTF-8. Most tools ignore or refuse one that is not. */
  readonly isPlain: boolean;
  /** Of an INI file, its sections. */
  readonly data: Table;
}

export interface ConfigKind {
  /** A file's name, or an absolute path. */
  readonly name: string;
  /** `pylint-ini` allows a comment after a value. */
  readonly format: "toml" | "ini" | "pylint-ini" | "json";
  /** In a file that many tools share, the section that must be there. A longer dotted name counts too. */
  readonly section?: string;
}

/** The table at a dotted path, or undefined. */
export function tableAt(data: unknown, ...keys: readonly string[]): Table | undefined {
  if (typeof data !== "object" || data === null || Array.isArray(data)) return undefined;
  const [key, ...rest] = keys;
  return key === undefined ? (data as Table) : tableAt((data as Table)[key], ...rest);
}

/** A list, or a string of items between commas or blanks. */
export function listOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.map(String);
  return typeof value === "string" ? value.split(/[\s,]+/).filter(Boolean) : [];
}

function hasSection(data: Table, { format, section }: ConfigKind): boolean {
  if (section === undefined) return true;
  if (format === "toml") return tableAt(data, ...section.split(".")) !== undefined;
  return Object.keys(data).some((name) => name === section || name.split(/[.:]/)[0] === section);
}

function describe(error: unknown): string {
  if (error instanceof TomlError) return `line ${error.line}: ${error.message.split("\n")[0]}`;
  return error instanceof Error ? error.message : String(error);
}

/** Strings, which stay, and the comments and closing commas that pyright allows in JSON. */
const JSON_EXTRAS = /("(?:\\.|[^"\\])*")|\/\/.*|\/\*[\s\S]*?\*\//g;
const CLOSING_COMMAS = /("(?:\\.|[^"\\])*")|,(?=\s*[\]}])/g;

const PARSERS: Record<ConfigKind["format"], (text: string) => Table> = {
  toml: parse,
  ini: (text) => parseIni(text, false),
  "pylint-ini": (text) => parseIni(text, true),
  json: (text) =>
    tableAt(JSON.parse(text.replace(JSON_EXTRAS, "$1").replace(CLOSING_COMMAS, "$1").trim() || "{}")) ?? {},
};

const MAX_PARSED = 200;
const parsed = new Map<string, { readonly text: string; readonly data: Table }>();

/** Every tool looks into one `pyproject.toml`, for every file. */
function parseOnce(path: string, text: string, format: ConfigKind["format"]): Table {
  const key = `${format} ${path}`;
  const known = parsed.get(key);
  if (known?.text === text) return known.data;
  const data = PARSERS[format](text);
  if (parsed.size >= MAX_PARSED) parsed.clear();
  parsed.set(key, { text, data });
  return data;
}

/** Undefined if the file is missing or lacks the section. Throws if it is meant for the tool but broken. */
export function readConfigFile(path: string, kind: ConfigKind): ConfigFile | undefined {
  if (!existsSync(path) || statSync(path).isDirectory()) return undefined;
  let text = "";
  try {
    text = readConfigText(path);
    const data = parseOnce(path, text, kind.format);
    if (!hasSection(data, kind)) return undefined;
    return { path, text, data, isPlain: readFileSync(path, "utf8").replaceAll("\r\n", "\n") === text };
  } catch (error) {
    if (kind.section !== undefined && !text.includes(`[${kind.section}`)) return undefined;
    throw new Error(`${path} cannot be read: ${describe(error)}`);
  }
}

/** `folder` and those above it, up to and including the first for which `isLast` holds. */
export function foldersUpward(folder: string, isLast?: (folder: string) => boolean): string[] {
  const isTop = dirname(folder) === folder || isLast?.(folder);
  return isTop ? [folder] : [folder, ...foldersUpward(dirname(folder), isLast)];
}

export const isCheckoutTop = (folder: string): boolean =>
  existsSync(join(folder, ".git")) || existsSync(join(folder, ".hg"));

/** The first of `kinds` in the first of `folders` that has one. */
export function findConfigFile(
  folders: readonly string[],
  kinds: readonly ConfigKind[],
): ConfigFile | undefined {
  for (const folder of folders) {
    for (const kind of kinds) {
      const file = readConfigFile(join(folder, kind.name), kind);
      if (file) return file;
    }
  }
  return undefined;
}

let spareFolder: string | undefined;

function makeSpareFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "pylair-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * Writes a config, given as text or as TOML data, to the cache and returns its path. The path follows
 * from the content, so a warm tool that remembers files by name is never out of date.
 */
export function writeConfigCopy(name: string, content: string | Table, env: Variables): string {
  const text = typeof content === "string" ? content : stringify(content);
  const digest = createHash("sha256").update(text).digest("hex").slice(0, 24);
  const writeIn = (folder: string): string => {
    const path = join(folder, "tool-configs", digest, name);
    if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
      writeFileAtomic(path, text, { mode: 0o600, durable: false });
    }
    return path;
  };
  try {
    return writeIn(cacheFolder(env));
  } catch {
    spareFolder ??= makeSpareFolder();
    return writeIn(spareFolder);
  }
}
