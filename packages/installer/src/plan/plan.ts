import type { Hook, InstallRecord } from "../record/record.ts";

/** What should be at a path. */
export type Item =
  | { readonly kind: "link"; readonly path: string; readonly target: string }
  | { readonly kind: "script"; readonly path: string; readonly text: string }
  | { readonly kind: "copy"; readonly path: string; readonly from: string }
  | { readonly kind: "folder"; readonly path: string }
  | { readonly kind: "nothing"; readonly path: string };

/** What needs a network, and is skipped without one. */
export type Extra = "tools" | "vim-lsp";

export type Step =
  /** With `backup`, something of the user's is in the way and moves there first. */
  | { readonly action: "put"; readonly item: Item; readonly backup?: string }
  | { readonly action: "remove"; readonly path: string }
  /** `overFolder`: the path is a folder of ours that the steps before have emptied. */
  | {
      readonly action: "restore";
      readonly path: string;
      readonly backup: string;
      readonly overFolder: boolean;
    }
  | { readonly action: "hook" | "unhook"; readonly hook: Hook }
  /** Deletes what a killed run left behind. */
  | { readonly action: "discard"; readonly path: string }
  | { readonly action: "fetch"; readonly extra: Extra; readonly path: string };

/** Plain data: making a plan changes nothing, and applying one decides nothing. */
export interface Plan {
  readonly home: string;
  readonly steps: readonly Step[];
  /** What is left alone, and why. */
  readonly notes: readonly string[];
  /** The record to write before the first step and after the last. Its format is not for callers. */
  readonly journal: {
    readonly file: string;
    readonly during: InstallRecord | undefined;
    readonly after: InstallRecord | undefined;
    /** Folders of ours to remove at the end, if they are empty. */
    readonly prune: readonly string[];
  };
}

export function pathOf(step: Step): string {
  if (step.action === "put") return step.item.path;
  return "hook" in step ? step.hook.path : step.path;
}

export type Conflict = Extract<Step, { action: "put" }> & { readonly backup: string };

export function conflictsOf(plan: Plan): Conflict[] {
  return plan.steps.filter((step): step is Conflict => step.action === "put" && step.backup !== undefined);
}
