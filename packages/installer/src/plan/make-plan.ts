/**
 * Planning reads the disk and the record, changes nothing, and gives plain data (`plan.ts`). A dry run, the
 * questions and the doctor all use the same plan as the real run, so they cannot disagree with it.
 *
 * An install, a reload and an uninstall are one comparison: what is wanted (`wanted.ts`, from the manifest and the
 * user's choices) against what is there (`survey.ts`). `items.ts` plans what is missing, `undo.ts` what is no longer
 * wanted, and `hooks.ts` the line in the shell's start-up file.
 *
 * The hard cases are what stands in the way: a user's file, which is backed up or kept; a parent that is no folder
 * or leads into our own files; and what a killed run has left. Start at `planChoices`.
 */
import { join } from "node:path";
import type { Variables } from "@pylair/project";
import { isThere, missingParents, parentsOf, realPath, UNFINISHED } from "../disk.ts";
import { EDITORS, type Editor, findProgram, hasOwnVimLsp, nvimName } from "../editors.ts";
import { type Places, placesOf } from "../places.ts";
import type { Product } from "../product.ts";
import { type Choices, type InstallRecord, RECORD_VERSION, readRecord } from "../record/record.ts";
import { planHooks, startupFiles } from "./hooks.ts";
import { planItems } from "./items.ts";
import { type Extra, type Plan, pathOf, type Step } from "./plan.ts";
import { leftoversOf, obstacleAbove, type Survey, survey as takeSurvey } from "./survey.ts";
import { planUndo } from "./undo.ts";
import { wantedGroups } from "./wanted.ts";

export interface PlanOptions {
  readonly product: Product;
  /** `HOME`, `PATH`, `SHELL`, `ZDOTDIR`, `NVIM_APPNAME` and the XDG variables. By default this process's. */
  readonly env?: Variables;
}

export interface InstallPlanOptions extends PlanOptions {
  /** By default those on PATH or set up before, or both if there is none. */
  readonly editors?: readonly Editor[];
  /** Leaves the user's vimrc and init file alone. */
  readonly keepConfig?: boolean;
  /** Paths in the way that stay as they are, by default those kept before. Any other is backed up and replaced. */
  readonly keep?: readonly string[];
  /** By default all of them. */
  readonly extras?: readonly Extra[];
}

function begin({ product, env = process.env }: PlanOptions): Survey {
  if (process.platform !== "linux" && process.platform !== "darwin") {
    throw new Error(
      `the installer supports Linux and macOS, and this is ${process.platform}. ` +
        'Any editor can still start the server with "pylair lsp".',
    );
  }
  const places = placesOf(env);
  const survey = takeSurvey(places, realPath(product.checkout ?? product.folder), readRecord(places.record));
  const obstacle = obstacleAbove(places.record, survey) ?? obstacleAbove(join(places.backups, "_"), survey);
  if (obstacle !== undefined) {
    throw new Error(
      `${obstacle} must be a folder outside pylair's own files. Move it away and run this again.`,
    );
  }
  return survey;
}

export function defaultEditors(env: Variables, before: Choices | undefined): Editor[] {
  const found = EDITORS.filter((editor) => before?.editors.includes(editor) || findProgram(editor, env));
  return (found.length > 0 ? found : EDITORS).filter((editor) => !before?.declined.includes(editor));
}

function choicesOf(options: InstallPlanOptions, before: Choices | undefined): Choices {
  const { env = process.env, keepConfig = false, keep = before?.keep ?? [] } = options;
  const offered = defaultEditors(env, before);
  const editors = EDITORS.filter((editor) => (options.editors ?? offered).includes(editor));
  const declined = EDITORS.filter(
    (editor) => !editors.includes(editor) && (offered.includes(editor) || before?.declined.includes(editor)),
  );
  const nvimNames = editors.includes("nvim")
    ? [...new Set([...(before?.nvimNames ?? []), nvimName(env)])]
    : [];
  return { editors, declined, nvimNames, keepConfig, keep: [...keep] };
}

const extraFolders = ({ tools, vimLsp }: Places): Record<Extra, string> => ({ tools, "vim-lsp": vimLsp });

function cleanUp(paths: readonly string[], survey: Survey): Step[] {
  const { places, record } = survey;
  const extras = Object.values(extraFolders(places));
  const hooked = record?.hooks.map((hook) => realPath(hook.path)) ?? [];
  const unfinished = extras.filter((path) => isThere(join(path, UNFINISHED)));
  return [
    ...leftoversOf([...paths, ...survey.entries.keys(), ...extras, ...hooked, places.record], survey),
    ...unfinished.map((path): Step => ({ action: "remove", path })),
  ];
}

function planExtras(options: InstallPlanOptions, choices: Choices, going: string[], survey: Survey): Step[] {
  const { env = process.env, extras = ["tools", "vim-lsp"] } = options;
  const keepsVimrc = choices.keepConfig || choices.keep.some((path) => path.endsWith("vimrc"));
  const lacksClient = choices.editors.includes("vim") && !hasOwnVimLsp(env, keepsVimrc);
  return extras
    .filter((extra) => extra !== "vim-lsp" || lacksClient)
    .map((extra) => ({ action: "fetch" as const, extra, path: extraFolders(survey.places)[extra] }))
    .filter(
      ({ path }) => (going.includes(path) || !isThere(path)) && obstacleAbove(path, survey) === undefined,
    );
}

function planChoices(options: InstallPlanOptions, choices: Choices, survey: Survey): Plan {
  const { product, env = process.env, keep = [] } = options;
  const { places, record } = survey;

  const groups = wantedGroups(product, choices, env, places);
  const items = planItems(groups, [...choices.keep, ...keep], survey);
  const wanted = new Set(items.after.map((entry) => entry.path));
  const cleaning = cleanUp([...wanted], survey);
  const going = cleaning.map(pathOf);

  // Extras stay until an uninstall, and so does a copy of pylair for as long as it is the one in use.
  const lasting = [places.tools, places.vimLsp, ...(product.checkout === undefined ? [places.app] : [])];
  const others = [...survey.entries.values()].filter(({ path }) => !wanted.has(path));
  const retained = others.filter(({ path }) => lasting.includes(path));
  const stale = others.filter(({ path }) => !lasting.includes(path));
  const undo = planUndo(stale, going, survey);
  const hooks = planHooks(startupFiles(env, places), wanted, survey);

  const inUse = [...wanted, ...retained.map((entry) => entry.path), places.record, places.cache];
  const fresh = inUse.flatMap(missingParents).filter((folder) => obstacleAbove(folder, survey) === undefined);
  const folders = [...new Set([...(record?.folders ?? []), ...fresh])].sort();
  const needed = new Set(inUse.flatMap(parentsOf));
  const base = { version: RECORD_VERSION, choices } as const;
  const during: InstallRecord = {
    ...base,
    entries: [...items.during, ...retained, ...stale],
    hooks: hooks.during,
    folders,
  };
  const after: InstallRecord = {
    ...base,
    entries: [...items.after, ...retained],
    hooks: hooks.after,
    folders: folders.filter((folder) => needed.has(folder)),
  };

  const unhooks = hooks.steps.filter((step) => step.action === "unhook");
  const newHooks = hooks.steps.filter((step) => step.action === "hook");
  const extras = planExtras(options, choices, going, survey);
  return {
    home: places.home,
    steps: [...cleaning, ...unhooks, ...undo.steps, ...items.steps, ...newHooks, ...extras],
    notes: [...new Set([...undo.notes, ...items.notes, ...hooks.notes])],
    journal: { file: places.record, during, after, prune: folders.filter((folder) => !needed.has(folder)) },
  };
}

export function planInstall(options: InstallPlanOptions): Plan {
  const survey = begin(options);
  return planChoices(options, choicesOf(options, survey.record?.choices), survey);
}

/** With the choices of the last install. The paths in `keep` join them; those in `skip` are kept this once. */
export function planReload(options: PlanOptions, keep: readonly string[], skip: readonly string[]): Plan {
  const survey = begin(options);
  const before = survey.record?.choices;
  if (before === undefined) throw new Error('pylair is not installed here. Run "pylair install" first.');
  const choices = { ...before, keep: [...before.keep, ...keep] };
  return planChoices({ ...options, keep: skip, extras: [] }, choices, survey);
}

export function planUninstall(options: PlanOptions): Plan {
  const survey = begin(options);
  const { places, record } = survey;
  const cleaning = cleanUp([places.cache], survey);
  const going = cleaning.map(pathOf);
  const entries = [...survey.entries.values()].filter(({ path }) => !going.includes(path));
  const undo = planUndo(entries, going, survey);
  const hooks = planHooks([], new Set(), survey);
  const hasCache = record && isThere(places.cache) && obstacleAbove(places.cache, survey) === undefined;
  const cache: Step[] = hasCache ? [{ action: "remove", path: places.cache }] : [];
  return {
    home: places.home,
    steps: [...cleaning, ...cache, ...hooks.steps, ...undo.steps],
    notes: [...hooks.notes, ...undo.notes],
    journal: { file: places.record, during: record, after: undefined, prune: record?.folders ?? [] },
  };
}
