import { defaultSettings } from "@pylair/project";
import { isRecord } from "../rpc/connection.ts";

/** Top-level keys of jedi-language-server that are no section of ours. */
const JEDI_KEYS = ["jediSettings", "markupKindPreferred"];

/** These describe the client, and are no settings. */
const CLIENT_KEYS = ["positionEncoding", "pluginMessages"];

const sectionOf = (key: string): string => key.replace(/[-_]|\..*/g, "").toLowerCase();

/** The settings that come from the editor: once at the start, and then whenever they change. */
export class EditorOptions {
  readonly #initial: Record<string, unknown>;
  #pushed: unknown;
  #pulled: unknown;

  constructor(initializationOptions: unknown) {
    const options = Object.entries(isRecord(initializationOptions) ? initializationOptions : {});
    this.#initial = Object.fromEntries(options.filter(([key]) => !CLIENT_KEYS.includes(key)));
  }

  /** As `loadProject` takes them. */
  get layers(): unknown[] {
    return [this.#initial, this.#pulled ?? {}, this.#pushed ?? {}];
  }

  /** Whether the first options switch a feature off, which then is not announced at all. */
  disables(section: "hover" | "semanticTokens"): boolean {
    const options = this.#initial[section];
    return isRecord(options) && options.enable === false;
  }

  /** Takes the settings of `didChangeConfiguration`. Returns whether they had anything for pylair. */
  push(settings: unknown): boolean {
    this.#pushed = ownPart(settings);
    if (this.#pushed !== undefined) this.#pulled = undefined;
    return this.#pushed !== undefined;
  }

  /** Takes the answer to `workspace/configuration`. */
  pull(section: unknown): void {
    this.#pulled = isRecord(section) ? section : undefined;
  }
}

/** Some editors send every server the settings of all, and some send ours without our name. */
function ownPart(settings: unknown): unknown {
  if (!isRecord(settings) || Object.keys(settings).length === 0) return undefined;
  if ("pylair" in settings) return isRecord(settings.pylair) ? settings.pylair : {};
  const sections = new Set([...Object.keys(defaultSettings()), ...JEDI_KEYS].map(sectionOf));
  const own = Object.entries(settings).filter(([key]) => sections.has(sectionOf(key)));
  return own.length > 0 ? Object.fromEntries(own) : undefined;
}
