import shelljs from "shelljs";

/** Runs shelljs so that failures throw and a `[` or `*` in a path is no pattern. Its settings are global. */
export function shell<T>(work: (sh: typeof shelljs) => T): T {
  const before = { ...shelljs.config };
  Object.assign(shelljs.config, { fatal: true, noglob: true, silent: true });
  try {
    return work(shelljs);
  } finally {
    Object.assign(shelljs.config, before);
  }
}
