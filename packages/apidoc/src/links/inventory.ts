import { type ApiObject, type Edition, lastName, objectsIn, type Page, type Target } from "../model.ts";

/** Where an object is shown in full. */
export interface Location {
  readonly object: ApiObject;
  readonly page: Page;
  readonly anchor: string;
}

const keyOf = ({ name, isModule }: Target): string => (isModule ? `module-${name}` : name);

const shownKey = ({ name, kind }: ApiObject): string => keyOf({ name, isModule: kind === "module" });

/** All that one edition documents. */
export class Inventory {
  readonly #prefix: string;
  readonly #byShownName = new Map<string, Location>();
  readonly #byDefinition = new Map<string, Location>();
  readonly #byLastName = new Map<string, Location[]>();

  constructor({ folder, pages }: Edition) {
    // Two editions stay apart even in a site that joins their pages.
    this.#prefix = folder.replace("/", "-");
    for (const page of pages) for (const object of objectsIn(page.parts)) this.#add(object, page);
  }

  #add(object: ApiObject, page: Page): void {
    const key = shownKey(object);
    object.isUnindexed ||= this.#byShownName.has(key);
    if (object.isUnindexed) return;
    const location = { object, page, anchor: this.#prefix + key };
    this.#byShownName.set(key, location);
    const earlier = this.#byDefinition.get(keyOf(object.definition));
    if (!earlier || (earlier.object.inheritedFrom && !object.inheritedFrom))
      this.#byDefinition.set(keyOf(object.definition), location);
    const namesakes = this.#byLastName.get(lastName(object.name)) ?? [];
    namesakes.push(location);
    this.#byLastName.set(lastName(object.name), namesakes);
  }

  get locations(): Location[] {
    return [...this.#byShownName.values()];
  }

  find(target: Target): Location | undefined {
    return this.#byShownName.get(keyOf(target)) ?? this.#byDefinition.get(keyOf(target));
  }

  /** Where this object, or another description of the same thing, is shown. */
  locate(object: ApiObject): Location | undefined {
    return this.#byShownName.get(shownKey(object)) ?? this.#byDefinition.get(keyOf(object.definition));
  }

  /** Undefined for a second copy, which has no anchor. */
  anchorOf(object: ApiObject): string | undefined {
    return object.isUnindexed ? undefined : this.#byShownName.get(shownKey(object))?.anchor;
  }

  /** The objects whose dotted names end in `name`, less the inherited and re-exported copies of one another. */
  endingIn(name: string): Location[] {
    const all = this.#byLastName.get(lastName(name)) ?? [];
    return all.filter(
      (each) =>
        each.object.name.endsWith(`.${name}`) &&
        this.#byDefinition.get(keyOf(each.object.definition)) === each,
    );
  }
}
