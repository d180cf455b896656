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

function settingRow(name: string, setting: Setting): string {
  const notes = [setting.description];
  if (setting.expected.includes('"')) notes.push(`Takes ${setting.expected.replace(/"[^"]*"/g, "`$&`")}.`);
  if (setting.runsCode) notes.push("**Needs trust.**");
  return row(`\`${name}\``, `\`${tomlValue(setting.default)}\``, notes.join(" "));
}

function settingsTables(): string {
  const tables = [...documentedTables()].map(([table, settings]) => {
    const rows = settings.map(([name, setting]) => settingRow(name, setting));
    return [`### \`[${table}]\``, "", row("Key", "Default", "Meaning"), "|---|---|---|", ...rows].join("\n");
  });
  return tables.join("\n\n");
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
