import type { Analysis, ClassDeclaration } from "@pylair/inference";
import { classKey, holderOf, type Place, placeOfName } from "./entities.ts";
import type { Sweep, Work } from "./sweep.ts";

/** Subclasses are told by identity, so each pause needs a fresh analysis, and that costs a look at the disk. */
const CLASSES_PER_STEP = 40;

/** The direct subclasses, whether they were written against the class or against its stub. */
export function directSubclasses(analysis: Analysis, cls: ClassDeclaration): ClassDeclaration[] {
  const stubs = analysis.stubOf(cls).filter((declaration) => declaration.kind === "class");
  return [...new Set([cls, ...stubs].flatMap((ancestor) => analysis.subclasses(ancestor)))];
}

/** Visits the classes at `roots` and all of the project's that derive from them, each once, with the root it came from. */
export function* walkSubclasses<Root extends Place>(
  sweep: Sweep,
  roots: readonly Root[],
  visit: (cls: ClassDeclaration, root: Root) => void,
): Work<void> {
  const queue = roots.map((root): { place: Place; root: Root } => ({ place: root, root }));
  const seen = new Set<string>();
  for (const [index, { place, root }] of queue.entries()) {
    if (index % CLASSES_PER_STEP === 0) {
      yield { done: index, total: queue.length };
      sweep.refresh();
    }
    const { analysis } = sweep;
    const holder = holderOf(analysis, place);
    const cls = holder?.kind === "function" ? holder.scope.declaration : holder;
    if (cls?.kind !== "class" || seen.has(classKey(analysis, cls))) continue;
    seen.add(classKey(analysis, cls));
    visit(cls, root);
    queue.push(
      ...directSubclasses(analysis, cls).map((ancestor) => ({ place: placeOfName(ancestor), root })),
    );
  }
}
