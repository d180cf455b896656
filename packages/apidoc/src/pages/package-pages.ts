/** The reference of whole packages: a front page, a page for each module, and stub pages where wanted. */
import type { Module } from "@pylair/inference";
import type { Collector, OpenModule } from "../collect/collector.ts";
import { publicOffers } from "../collect/public-names.ts";
import { fits } from "../member-options.ts";
import {
  type ApiObject,
  compareText,
  groupBy,
  isClass,
  type Page,
  type Part,
  parentName,
  type SummaryRow,
  shortName,
} from "../model.ts";
import type { Options } from "../options.ts";
import type { Workspace } from "../source/workspace.ts";
import type { Expander } from "../sphinx/expander.ts";
import { hiddenContents, layOut, rowOf } from "./layout.ts";
import type { PageList } from "./page-list.ts";

/** A module and those below it, each before its own submodules. */
function* modulesFrom(workspace: Workspace, module: Module, options: Options): Generator<Module> {
  yield module;
  for (const submodule of workspace.analysis.modulesIn(module)) {
    const isPrivate = shortName(submodule.name).startsWith("_");
    const isExcluded = options.exclude.some((pattern) => fits(pattern, submodule.name));
    if (!isExcluded && (!isPrivate || options.privateModules))
      yield* modulesFrom(workspace, submodule, options);
  }
}

export class PackagePages {
  readonly #collector: Collector;
  readonly #pages: PageList;
  readonly #options: Options;
  readonly #expander: Expander | undefined;

  /** `expander` is there if the user has templates. */
  constructor(collector: Collector, pages: PageList, options: Options, expander: Expander | undefined) {
    this.#collector = collector;
    this.#pages = pages;
    this.#options = options;
    this.#expander = expander;
  }

  add(rootNames: readonly string[], title: string, onProgress: (done: number, total: number) => void): void {
    const modules = this.#modules(rootNames);
    const open = modules.map((module, index) => {
      onProgress(index, modules.length * 2);
      return this.#collector.openModule(module, this.#options);
    });
    const moved = this.#describe(open, (index) => onProgress(modules.length + index, modules.length * 2));

    const front = this.#pages.add(`${this.#pages.folder}index`, title, undefined);
    const objects = open.map(({ object }) => object);
    // Modules take their file names first, so that no member can change them.
    const pages = objects.map(({ name }) =>
      this.#pages.addFor(name, "module", (this.#pages.of(parentName(name), "module") ?? front).path),
    );
    const pagesBelow = groupBy(pages, ({ parent }) => parent);
    const modulesBelow = groupBy(objects, ({ name }) => parentName(name));
    const below = (page: Page): Part =>
      hiddenContents(pagesBelow.get(page.path)?.map(({ path }) => path) ?? []);
    front.parts.push(
      { kind: "heading", level: 1, title },
      {
        kind: "summary",
        rows: objects.map((object) => ({ label: object.name, object })),
        signatures: "none",
      },
      below(front),
    );
    for (const [index, page] of pages.entries()) {
      const object = objects[index];
      if (!object || this.#expander?.fillFromUserTemplate(page, object)) continue;
      const submodules = modulesBelow.get(object.name) ?? [];
      this.fill(page, object, [...submodules.map(rowOf), ...(moved.get(object) ?? [])]);
      if (submodules.length > 0) page.parts.push(below(page));
    }
  }

  #modules(rootNames: readonly string[]): Module[] {
    const { workspace } = this.#collector.reader;
    const all = rootNames.toSorted(compareText).flatMap((name) => {
      const module = workspace.module(name);
      if (!module) throw new Error(`${name}: no module of that name`);
      return [...modulesFrom(workspace, module, this.#options)];
    });
    return [...new Map(all.map((module) => [module.name, module])).values()];
  }

  /** Describes each module's members. Gives, by module, the rows of those that are documented in another. */
  #describe(modules: readonly OpenModule[], onModule: (index: number) => void): Map<ApiObject, SummaryRow[]> {
    const offers = this.#options.publicNames ? publicOffers(modules) : undefined;
    const shown = new Map<string, ApiObject>();
    for (const [index, module] of modules.entries()) {
      onModule(index);
      const own = module.entities.filter(
        (entity) => (offers?.get(entity.declaration)?.entity ?? entity) === entity,
      );
      for (const member of module.finish(own).members) shown.set(member.name, member);
    }
    const movedFrom = ({ entities, object: { name } }: OpenModule): SummaryRow[] =>
      entities.flatMap((entity) => {
        const offer = offers?.get(entity.declaration);
        const object =
          offer && offer.entity !== entity && shown.get(`${offer.module.object.name}.${offer.entity.name}`);
        if (!object) return [];
        object.aliases = [...(object.aliases ?? []), `${name}.${entity.name}`];
        return [{ label: entity.name, object }];
      });
    return new Map(modules.map((module) => [module.object, movedFrom(module)]));
  }

  /** Lays out the standard page of an object, and makes those of its members. */
  fill(page: Page, object: ApiObject, otherRows: readonly SummaryRow[] = []): void {
    const { stubs, memberOrder } = this.#options;
    const hasStubs =
      object.kind === "module" ? stubs !== "none" || !!this.#expander : stubs === "all" && isClass(object);
    const memberPages = hasStubs ? object.members.map((member) => this.#stub(member, page).path) : undefined;
    const rows = [...object.members.map(rowOf), ...otherRows];
    if (memberOrder !== "bysource") rows.sort((a, b) => compareText(a.label, b.label));
    layOut(page, object, rows, memberPages, this.#options);
  }

  #stub(object: ApiObject, parent: Page): Page {
    const existing = this.#pages.of(object.name, object.kind);
    if (existing) return existing;
    const page = this.#pages.addFor(object.name, object.kind, parent.path);
    if (!this.#expander?.fillFromUserTemplate(page, object)) this.fill(page, object);
    return page;
  }
}
