import { stringify } from "smol-toml";
import type { SettingOrigin } from "./layers.ts";
import { flatten } from "./raw-setting.ts";
import { allSettings, kebabCase, type Settings } from "./schema.ts";
import type { Setting } from "./setting.ts";

export interface ListedSetting {
  /** Dotted and in kebab-case, as in a file. */
  readonly key: string;
  readonly value: unknown;
  /** The value as it is written in TOML. */
  readonly text: string;
  /** Undefined for a default. */
  readonly origin: SettingOrigin | undefined;
}

const TEMPLATE_WIDTH = 100;

export const tomlValue = (value: unknown): string =>
  stringify({ v: value })
    .trim()
    .replace(/^v = /, "")
    .replace(/^\[ (.*) \]$/, "[$1]");

/** Every setting of a project, in the order of the reference page. */
export function listSettings(project: {
  readonly settings: Settings;
  readonly origins: ReadonlyMap<string, SettingOrigin>;
}): ListedSetting[] {
  return flatten(project.settings).map(({ path, value }) => {
    const key = path.map(kebabCase).join(".");
    return { key, value, text: tomlValue(value), origin: project.origins.get(key) };
  });
}

/** The settings by the table that holds them. Of the alike `hover.disable` tables, the first speaks for all. */
export function documentedTables(): Map<string, [name: string, setting: Setting][]> {
  const tables = new Map<string, [string, Setting][]>();
  for (const [key, setting] of allSettings()) {
    const dot = key.lastIndexOf(".");
    const table = key.slice(0, dot);
    if (table.startsWith("hover.disable.") && table !== "hover.disable.class") continue;
    tables.set(table, [...(tables.get(table) ?? []), [key.slice(dot + 1), setting]]);
  }
  return tables;
}

/** A settings file that changes nothing as it stands: each setting is commented out, with its default. */
export function settingsTemplate(): string {
  const lines = [
    "# Settings for pylair. Each line below shows a default: remove its # to change it.",
    '# A saved change takes effect at once. "pylair settings show" lists what is in force.',
  ];
  for (const [table, settings] of documentedTables()) {
    lines.push("", `[${table}]`);
    for (const [name, { description, expected, default: value }] of settings) {
      const choices = /^(one|a list) of "/.test(expected) ? ` Takes ${expected}.` : "";
      lines.push(
        ...wrap(description + choices).map((line) => `## ${line}`),
        `# ${name} = ${tomlValue(value)}`,
      );
    }
  }
  return `${lines.join("\n")}\n`;
}

const wrap = (text: string): string[] =>
  text.match(new RegExp(String.raw`\S.{0,${TEMPLATE_WIDTH - 4}}(?= |$)|\S+`, "g")) ?? [];
