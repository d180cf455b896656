import { apidoc } from "./apidoc.ts";
import { codeAction } from "./code-action.ts";
import { completion } from "./completion.ts";
import { diagnostics } from "./diagnostics.ts";
import { docs } from "./docs.ts";
import { environment } from "./environment.ts";
import { format } from "./format.ts";
import { hover } from "./hover.ts";
import { inlayHints } from "./inlay-hints.ts";
import { lint } from "./lint.ts";
import { repl } from "./repl.ts";
import { semanticTokens } from "./semantic-tokens.ts";
import { isSetting, type Section, type Setting, type ValuesOf } from "./setting.ts";
import { workspace } from "./workspace.ts";

/** Every setting, in the order of the reference page. */
export const schema = {
  environment,
  workspace,
  completion,
  hover,
  docs,
  diagnostics,
  lint,
  format,
  inlayHints,
  semanticTokens,
  codeAction,
  apidoc,
  repl,
} satisfies Section;

export type Settings = ValuesOf<typeof schema>;

export const kebabCase = (name: string): string => name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`);

/** The dotted key under which a member of a section is written in a file. */
const childKey = (section: string, name: string): string =>
  section === "" ? kebabCase(name) : `${section}.${kebabCase(name)}`;

/** Every setting below `section`, by its dotted key. */
export function allSettings(section: Section = schema, prefix = ""): [key: string, setting: Setting][] {
  return Object.entries(section).flatMap(([name, node]): [string, Setting][] =>
    isSetting(node) ? [[childKey(prefix, name), node]] : allSettings(node, childKey(prefix, name)),
  );
}

/** The defaults, overridden by `values`, which must have been validated. */
export function buildSettings(values: ReadonlyMap<string, { readonly value: unknown }>): Settings {
  const build = (section: Section, prefix: string): object =>
    Object.fromEntries(
      Object.entries(section).map(([name, node]) => {
        const key = childKey(prefix, name);
        return [name, isSetting(node) ? (values.get(key)?.value ?? node.default) : build(node, key)];
      }),
    );
  return build(schema, "") as Settings;
}

export const defaultSettings = (): Settings => buildSettings(new Map());
