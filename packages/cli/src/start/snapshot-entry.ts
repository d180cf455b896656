/** What Node runs to make the snapshot: `node --build-snapshot snapshot.cjs DIST`. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startupSnapshot } from "node:v8";
import type * as Server from "../commands/lsp.ts";
import { runToEnd } from "../run-to-end.ts";

/** Node's other modules hold native state that a snapshot cannot take, so they are loaded at their first use. */
const FITS_IN_SNAPSHOT = /^(node:)?(buffer|events|fs|os|path|process|stream|url|util|v8)$/;

const dist = process.argv.at(-1) ?? "";
const bundle = join(dist, "lsp.cjs");
let isRestored = false;

function load(name: string): unknown {
  const now = (): Record<PropertyKey, unknown> =>
    isRestored ? process.getBuiltinModule("node:module").createRequire(bundle)(name) : require(name);
  return isRestored || FITS_IN_SNAPSHOT.test(name) ? now() : new Proxy({}, { get: (_, key) => now()[key] });
}

const loaded = { exports: {} as typeof Server };
const source = `${readFileSync(bundle, "latin1")}\n//# sourceURL=${bundle}`;
new Function("module", "require", "__filename", "__dirname", source)(loaded, load, bundle, dist);
const { command, prepare } = loaded.exports;

// V8 adds its newest methods only when a snapshot is restored. The warm-up borrows these, and gives them back.
const STAND_INS: Record<string, (this: unknown[], ...args: never[]) => unknown[]> = {
  toReversed() {
    return [...this].reverse();
  },
  toSorted(compare: (a: unknown, b: unknown) => number) {
    return [...this].sort(compare);
  },
  toSpliced(start: number, count: number, ...items: unknown[]) {
    return [...this.slice(0, start), ...items, ...this.slice(start + count)];
  },
};
const missing = Object.entries(STAND_INS).filter(([name]) => !(name in Array.prototype));
for (const [name, value] of missing)
  Object.defineProperty(Array.prototype, name, { value, configurable: true });
void prepare().then(() => {
  for (const [name] of missing) Reflect.deleteProperty(Array.prototype, name);
  // Node remembers when its next timer is due, even one that was cleared, until a timer has run. With such a time
  // in the snapshot, a server that started any later would never get a timer to run.
  setTimeout(() => {});
});
startupSnapshot.setDeserializeMainFunction(() => {
  isRestored = true;
  // The arguments are the binary, `pylair.cjs`, `lsp`, and that command's own.
  runToEnd(command.parseAsync(process.argv.slice(3), { from: "user" }));
});
