/** Which formatter runs in a folder, and why. */
import { dirname } from "node:path";
import { homeFolder, type Project, type TrustRequest } from "@pylair/project";
import { findTool, statusInUse, type ToolSearch, type ToolStatus, toolTrustRequests } from "@pylair/runtime";
import { formatterHook } from "./pre-commit.ts";
import { blackStyle } from "./tools/black.ts";
import { ruffStyle } from "./tools/ruff.ts";
import type { FormatterName, Layout, Style } from "./tools/style.ts";
import { yapfStyle } from "./tools/yapf.ts";

/** In order of preference, between configs in the same folder. */
const STYLES = { black: blackStyle, yapf: yapfStyle, ruff: ruffStyle };
const NAMES = Object.keys(STYLES) as FormatterName[];
const DEFAULT_LINE_LENGTH = 88;

export interface Choice {
  readonly style: Style;
  /** Without a tool, the embedded ruff gives the style. */
  readonly search: ToolSearch;
  readonly reason: string;
}

export function chooseStyle(project: Project, folder: string): [Style, reason: string] {
  const { tool, command } = project.settings.format;
  if (tool === "none") throw new Error("formatting is turned off in the settings");
  const named =
    tool === "auto" ? NAMES.find((name) => command.some((word) => word.match(`(^|/)${name}3?$`))) : tool;
  if (named) return [STYLES[named](project, folder), "chosen in the settings"];

  const styles = NAMES.map((name) => STYLES[name](project, folder));
  // A config in the home folder is a taste in that tool, and no choice of it.
  const depthOf = ({ configPath }: Style): number =>
    configPath === undefined || dirname(configPath) === homeFolder(project.env)
      ? 0
      : dirname(configPath).length;
  const style = styles.reduce((best, other) => (depthOf(other) > depthOf(best) ? other : best));
  // A table may be left from an earlier formatter, and `[tool.ruff]` may be there only to lint.
  const hook = formatterHook(folder);
  const hooked =
    hook && dirname(hook.path).length >= depthOf(style) && styles.find(({ name }) => name === hook.name);
  if (hooked) return [hooked, `run by ${hook.path}`];
  return [style, depthOf(style) > 0 ? `configured in ${style.configPath}` : "the default"];
}

/** How the formatter lays out a folder's files. Without one, that is as black does by default. */
export function layoutIn(project: Project, folder: string): Layout {
  try {
    const [{ lineLength, isLikeBlack }] = chooseStyle(project, folder);
    return { lineLength: lineLength || DEFAULT_LINE_LENGTH, isLikeBlack };
  } catch {
    return { lineLength: DEFAULT_LINE_LENGTH, isLikeBlack: true };
  }
}

/** Throws if there is none: another tool's style would rewrite the whole file. */
export async function chooseFormatter(project: Project, folder: string): Promise<Choice> {
  const [style, why] = chooseStyle(project, folder);
  const search = await findTool(project, style.name, project.settings.format.command);
  if (search.tool) return { style, search, reason: `${why}; ${search.reason}` };
  const lack = `${style.name} (${why}) is ${search.reason}`;
  if (style.embeddedOptions === undefined || search.isMisnamed) throw new Error(lack);
  return { style, search, reason: `standing in, since ${lack}` };
}

/** The formatter at the project's root, and why it is that one. It is run once, for its version. */
export async function describeFormatter(project: Project): Promise<ToolStatus> {
  try {
    const { search, reason } = await chooseFormatter(project, project.root);
    return await statusInUse(project, search.tool, reason);
  } catch (error) {
    return { name: "formatter", inUse: false, reason: (error as Error).message };
  }
}

/** What waits for trust because a formatter came with the project. */
export function formatTrustRequests(project: Project): TrustRequest[] {
  const requests = [
    ...NAMES.flatMap((name) => toolTrustRequests(project, name, project.settings.format.command)),
    ...toolTrustRequests(project, "isort"),
  ];
  return [...new Map(requests.map((request) => [request.subject, request])).values()];
}
