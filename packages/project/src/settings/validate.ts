import { distance } from "fastest-levenshtein";
import * as v from "valibot";
import { plainKey, type RawSetting } from "./raw-setting.ts";
import { allSettings } from "./schema.ts";
import type { Setting } from "./setting.ts";

export type Checked =
  | { readonly key: string; readonly setting: Setting; readonly value: unknown }
  | { readonly key: string; readonly mistake: string };

const MAX_SHOWN = 60;
/** A key that costs this much is no longer a slip of the hand, and suggesting it would mislead. */
const TOO_FAR = 6;

let settingsByKey: Map<string, [string, Setting]> | undefined;

/** Checks one entry against the schema. Undefined means that it says nothing. */
export function checkSetting({ path, value }: RawSetting): Checked | undefined {
  if (value === null || value === undefined) return undefined;
  settingsByKey ??= new Map(allSettings().map((pair) => [plainKey(pair[0]), pair]));
  const written = path.join(".");
  const [key, setting] = settingsByKey.get(plainKey(written)) ?? [];
  if (key !== undefined && setting !== undefined) {
    const result = v.safeParse(setting.schema, value);
    if (result.success) return { key, setting, value: result.output };
    return { key, mistake: `${key} must be ${setting.expected}, not ${shorten(show(value))}` };
  }

  const inside = written === "" ? "" : `${plainKey(written)}.`;
  const member = allSettings().find(([other]) => plainKey(other).startsWith(inside))?.[0];
  if (member !== undefined) {
    // Lua writes an empty table as an empty list.
    if (Array.isArray(value) && value.length === 0) return undefined;
    return {
      key: written,
      mistake: `${written || "the settings"} must be a table, with keys such as ${member}`,
    };
  }
  const shown = shorten(written);
  const nearest = nearestKey(shown);
  return { key: shown, mistake: `unknown setting ${shown}${nearest ? `; did you mean ${nearest}?` : ""}` };
}

/** The key that is nearest in spelling, or whose last name is: a key is often just in the wrong table. */
function nearestKey(written: string): string | undefined {
  const lastName = (key: string): string => key.slice(key.lastIndexOf(".") + 1);
  const plain = plainKey(written);
  const costs = allSettings().map(([key]): [number, string] => {
    const whole = distance(plain, plainKey(key));
    const moved = 3 + 2 * distance(lastName(plain), lastName(plainKey(key)));
    return [Math.min(whole, moved) + whole / 100, key];
  });
  const [cost, key] = costs.reduce((best, next) => (next[0] < best[0] ? next : best));
  return cost < TOO_FAR ? key : undefined;
}

function show(value: unknown): string {
  try {
    return typeof value === "number" ? `${value}` : JSON.stringify(value);
  } catch {
    // Too deeply nested to print.
    return "what was given";
  }
}

const shorten = (text: string): string => (text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text);
