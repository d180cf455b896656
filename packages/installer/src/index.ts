export type { Checkup } from "./doctor/checkup.ts";
export { type DoctorOptions, doctor } from "./doctor/doctor.ts";
export type { Editor } from "./editors.ts";
export {
  type InstallOptions,
  install,
  type Outcome,
  type ReloadOptions,
  type RunOptions,
  reload,
  uninstall,
} from "./operations.ts";
export { describePlan } from "./plan/describe.ts";
export { type InstallPlanOptions, type PlanOptions, planInstall, planUninstall } from "./plan/make-plan.ts";
export type { Extra, Item, Plan, Step } from "./plan/plan.ts";
export { findProduct, type Product } from "./product.ts";
