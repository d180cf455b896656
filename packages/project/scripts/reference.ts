/** What is generated from the settings' schema: the tables of the reference page, and the JSON Schema. */
import { join } from "node:path";
import { toJsonSchema } from "@valibot/to-json-schema";
import { JEDI_OPTIONS } from "../src/settings/jedi-options.ts";
import { documentedTables, tomlValue } from "../src/settings/listing.ts";
import { kebabCase, schema } from "../src/settings/schema.ts";
import { isSetting, type Section, type Setting } from "../src/settings/setting.ts";

export const PAGE = join(import.meta.dirname, "../../../docs/settings.md");
export const JSON_SCHEMA = join(import.meta.dirname, "../settings.schema.json");

const row = (...cells: string[]): string =>
  `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;

const LINTER_TABLE = /^lint\.(\w+)$/;

function settingCells(name: string, setting: Setting): [key: string, value: string, meaning: string] {
  const notes = [setting.description];
  const values = [...setting.expected.matchAll(/"([^"]*)"/g)].map(([, value]) => value);
  if (values.some((value) => !setting.description.includes(`\`${value}\``)))
    notes.push(`Takes ${setting.expected.replace(/"[^"]*"/g, "`$&`")}.`);
  if (setting.runsCode) notes.push("**Needs trust.**");
  return [`\`${name}\``, `\`${tomlValue(setting.default)}\``, notes.join(" ")];
}

const table = (title: string, heads: string[], rows: string[][]): string =>
  [
    `### \`[${title}]\``,
    "",
    row(...heads),
    `|${"---|".repeat(heads.length)}`,
    ...rows.map((cells) => row(...cells)),
  ].join("\n");

/** The linters' tables are nearly alike, so a row that several share is written once. */
function lintersTable(linters: Map<string, [string, Setting][]>): string {
  const rows = new Map<string, { cells: string[]; tools: string[] }>();
  for (const [tool, settings] of linters) {
    for (const [name, setting] of settings) {
      const description = setting.description.replace(new RegExp(`\\b${tool}\\b`), "TOOL");
      const cells = settingCells(name, { ...setting, description });
      const { tools = [] } = rows.get(cells.join()) ?? {};
      rows.set(cells.join(), { cells, tools: [...tools, tool] });
    }
  }
  const lines = [...rows.values()].map(({ cells: [key = "", ...rest], tools }) => [
    key,
    tools.length === linters.size ? "all" : tools.join(", "),
    ...rest,
  ]);
  lines.sort(([one = ""], [other = ""]) => one.localeCompare(other));
  return table("lint.TOOL", ["Key", "TOOL", "Default", "Meaning"], lines);
}

function settingsTables(): string {
  const tables = [...documentedTables()];
  const linters = new Map(
    tables.flatMap(([title, settings]) => {
      const tool = LINTER_TABLE.exec(title)?.[1];
      return tool === undefined ? [] : [[tool, settings] as const];
    }),
  );
  return tables
    .filter(([title]) => !LINTER_TABLE.test(title))
    .flatMap(([title, settings]) => {
      const rows = settings.map(([name, setting]) => settingCells(name, setting));
      const own = table(title, ["Key", "Default", "Meaning"], rows);
      return title === "lint" ? [own, lintersTable(linters)] : [own];
    })
    .join("\n\n");
}

function jediTable(): string {
  const rows = Object.entries(JEDI_OPTIONS).map(([name, { setting, note = "" }]) =>
    row(`\`${name}\``, setting === undefined ? "none" : `\`${setting}\``, note),
  );
  return [row("Option", "Setting", "Note"), "|---|---|---|", ...rows].join("\n");
}

/** The page with its generated parts written anew. The prose around them is kept. */
export function withReference(page: string): string {
  const parts: Record<string, string> = { settings: settingsTables(), jedi: jediTable() };
  return page.replace(
    /(<!-- generated: (\w+) -->\n)[\s\S]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => `${start}\n${parts[name]}\n\n${end}`,
  );
}

function describe(node: Section | Setting): object {
  if (!isSetting(node)) {
    const members = Object.entries(node).map(([name, member]) => [kebabCase(name), describe(member)]);
    return { type: "object", additionalProperties: false, properties: Object.fromEntries(members) };
  }
  // JSON Schema cannot express a check that is a function, and loses nothing else by it.
  const { $schema: _, ...rules } = toJsonSchema(node.schema, { typeMode: "input", ignoreActions: ["check"] });
  return { description: node.description, default: node.default, ...rules };
}

export function jsonSchema(): object {
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "pylair settings",
    ...describe(schema),
  };
}
