import { plainKey, type RawSetting } from "./raw-setting.ts";

export interface JediOption {
  /** The setting that takes the value. Without one the option is accepted and does nothing. */
  readonly setting?: string;
  readonly convert?: (value: unknown) => unknown;
  readonly note?: string;
}

/** The `initializationOptions` of jedi-language-server, but for those that are settings here as they are. */
export const JEDI_OPTIONS: Readonly<Record<string, JediOption>> = {
  "completion.disableSnippets": {
    setting: "completion.snippets",
    convert: (value) => (typeof value === "boolean" || typeof value === "number" ? !value : value),
    note: "Inverted.",
  },
  "diagnostics.didOpen": { setting: "diagnostics.on-open" },
  "diagnostics.didChange": { setting: "diagnostics.on-change" },
  "diagnostics.didSave": { setting: "diagnostics.on-save" },
  "jediSettings.caseInsensitiveCompletion": { setting: "completion.case-insensitive" },
  markupKindPreferred: { setting: "docs.markup" },
  "workspace.environmentPath": { setting: "environment.python" },
  "workspace.extraPaths": { setting: "environment.extra-paths" },
  "workspace.symbols.maxSymbols": {
    setting: "workspace.symbols.max-symbols",
    convert: (value) => (typeof value === "number" ? Math.max(value, 0) : value),
    note: "A negative number counts as 0.",
  },
  "jediSettings.autoImportModules": { note: "Analysis is static; see `docs.runtime`." },
  "jediSettings.debug": { note: "Use `pylair lsp --verbose`." },
  "hover.disable.path": { note: "File paths have no hover." },
};

export function fromJediOptions(entries: readonly RawSetting[]): RawSetting[] {
  return entries.flatMap((entry) => {
    const key = `${plainKey(entry.path.join("."))}.`;
    const option = Object.entries(JEDI_OPTIONS).find(([name]) => key.startsWith(`${plainKey(name)}.`))?.[1];
    if (option === undefined) return key === "jedisettings." ? [] : entry;
    if (option.setting === undefined) return [];
    const value = option.convert ? option.convert(entry.value) : entry.value;
    return { ...entry, path: option.setting.split("."), value };
  });
}
