import { shorten } from "../places.ts";
import { type Extra, type Item, type Plan, pathOf, type Step } from "./plan.ts";

export const EXTRA_NAMES: Readonly<Record<Extra, string>> = {
  tools: "flake8, pylint and black",
  "vim-lsp": "vim-lsp",
};

function describeItem(item: Item, show: (path: string) => string): string {
  const path = show(item.path);
  switch (item.kind) {
    case "link":
      return `link ${path} -> ${show(item.target)}`;
    case "script":
      return `write the launcher ${path}`;
    case "copy":
      return `copy pylair to ${path}`;
    case "folder":
      return `make a real folder of ${path}`;
    case "nothing":
      return `clear ${path}, which would clash with our config`;
  }
}

/** In the imperative, so that it reads in a plan and after "could not". */
export function describeStep(step: Step, home: string): string {
  const show = (path: string): string => shorten(path, home);
  const path = show(pathOf(step));
  switch (step.action) {
    case "put":
      return describeItem(step.item, show);
    case "remove":
      return `remove ${path}`;
    case "restore":
      return `restore ${path} from ${show(step.backup)}`;
    case "hook":
      return `add one marked line to ${path}`;
    case "unhook":
      return `remove the marked line from ${path}`;
    case "discard":
      return `remove ${path}, left by a run that was cut short`;
    case "fetch":
      return `fetch ${EXTRA_NAMES[step.extra]} into ${path}`;
  }
}

/** A plan as lines for a person. */
export function describePlan({ steps, notes, home }: Plan): string[] {
  const lines = steps.flatMap((step) => {
    const backsUp = step.action === "put" && step.backup !== undefined;
    const backup = backsUp
      ? [`back up ${shorten(step.item.path, home)} to ${shorten(step.backup, home)}`]
      : [];
    return [...backup, describeStep(step, home)];
  });
  return [...lines.map((line) => `  ${line}`), ...notes];
}
