import {
  type ApiObject,
  type Edition,
  isClass,
  objectsIn,
  type Page,
  parentName,
  shortName,
  type Target,
} from "../model.ts";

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
    const shown = pages.flatMap((page) => [...objectsIn(page.parts)].map((object) => ({ object, page })));
    const described = new Set(
      shown
        .filter(({ object }) => !object.isOnlyEntry && !object.isUnindexed)
        .map(({ object }) => object.name),
    );
    for (const { object, page } of shown) {
      if (object.isOnlyEntry && described.has(object.name)) object.isUnindexed = true;
      this.#add(object, page);
    }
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
    const namesakes = this.#byLastName.get(shortName(object.name)) ?? [];
    namesakes.push(location);
    this.#byLastName.set(shortName(object.name), namesakes);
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

  /**
   * Whether links to the name under which an object is defined lead here, and nothing has that name itself. Other
   * projects' annotations use that name. Members are left out, as in autodoc.
   */
  standsFor(object: ApiObject): boolean {
    const isOffered =
      object.kind !== "module" && object.kind !== "type" && parentName(object.name) === object.module;
    return (
      (isOffered || isClass(object)) &&
      object.definition.name !== object.name &&
      this.find(object.definition)?.object === object
    );
  }

  /** Undefined for a second copy, which has no anchor. */
  anchorOf(object: ApiObject): string | undefined {
    return object.isUnindexed ? undefined : this.#byShownName.get(shownKey(object))?.anchor;
  }

  /** The objects whose dotted names end in `name`, less the inherited and re-exported copies of one another. */
  endingIn(name: string): Location[] {
    const all = this.#byLastName.get(shortName(name)) ?? [];
    return all.filter(
      (location) =>
        location.object.name.endsWith(`.${name}`) &&
        this.#byDefinition.get(keyOf(location.object.definition)) === location,
    );
  }
}
