import type { Entities, Entity } from "./entities.ts";
import type { Occurrence } from "./occurrence.ts";

/**
 * The entities that are one thing to a reader, and so must keep one name: an import and what it imports, a method
 * and its overrides. An installed entity can be reached, but nothing is reached through it.
 */
export class Family {
  readonly members = new Map<string, Entity>();
  readonly #entities: Entities;
  readonly #links = new Map<string, Set<string>>();
  readonly #roots: readonly Entity[];

  constructor(entities: Entities, roots: readonly Entity[]) {
    this.#entities = entities;
    this.#roots = roots;
    for (const root of roots) this.#reach(root);
  }

  /** Ties together those of the keys that stand for an entity. */
  link(keys: readonly string[]): void {
    const known = keys.flatMap((key) => this.#entities.byKey.get(key) ?? []);
    const hub = known.find(({ isInstalled }) => !isInstalled);
    if (!hub) return;
    for (const other of known) {
      if (other === hub) continue;
      this.#linksOf(hub.key).add(other.key);
      this.#linksOf(other.key).add(hub.key);
      if (this.members.has(hub.key)) this.#reach(other);
      else if (this.members.has(other.key) && this.#passesOn(other)) this.#reach(hub);
    }
  }

  /** Whether the occurrence stands for it. Sharing an installed ancestor is not enough. */
  includes({ entities }: Pick<Occurrence, "entities">): boolean {
    return entities.some((entity) => this.members.has(entity.key) && this.#passesOn(entity));
  }

  /** Its members of one kind. */
  all(kind: Entity["kind"]): Entity[] {
    return [...this.members.values()].filter((entity) => entity.kind === kind);
  }

  /** An installed module's names lead to whatever imports them, but its classes do not lead to their subclasses. */
  #passesOn(entity: Entity): boolean {
    const isInherited = entity.kind === "member" || entity.kind === "parameter";
    return !entity.isInstalled || !isInherited || this.#roots.includes(entity);
  }

  #linksOf(key: string): Set<string> {
    const links = this.#links.get(key) ?? new Set();
    this.#links.set(key, links);
    return links;
  }

  #reach(first: Entity): void {
    const queue = [first];
    for (const entity of queue) {
      if (this.members.has(entity.key)) continue;
      this.members.set(entity.key, entity);
      if (!this.#passesOn(entity)) continue;
      for (const key of this.#links.get(entity.key) ?? [])
        queue.push(...[this.#entities.byKey.get(key) ?? []].flat());
    }
  }
}
