/** The cross-references that name no Python object: pages, labels, terms and the roles of `extlinks`. */
import type { CrossReference } from "@pylair/docstring";
import { type Edition, isOnWeb, type Target } from "../model.ts";
import type { Options } from "../options.ts";
import { pagePath } from "../sphinx/toctree.ts";
import type { OtherProjects } from "./other-projects.ts";

const labelName = (written: string): string => written.toLowerCase().replace(/\s+/g, " ");

/** No Python name holds a hyphen, so this is no object's anchor. */
export const labelAnchor = (name: string): string =>
  `label-${labelName(name).replace(/[^\p{L}\p{N}_.]/gu, "-")}`;

/** A label is shown by the title of the heading below it. */
export function labelsOf({ pages }: Edition): Map<string, Target> {
  const labels = new Map<string, Target>();
  for (const { path, parts } of pages) {
    let title: string | undefined;
    for (const part of parts.toReversed()) {
      if (part.kind !== "label") title = part.kind === "heading" ? part.title : undefined;
      else
        labels.set(labelName(part.name), {
          name: part.name,
          title,
          place: { page: path, anchor: labelAnchor(part.name) },
        });
    }
  }
  return labels;
}

export class PageLinks {
  readonly #folder: string;
  readonly #pages: ReadonlyMap<string, Target>;
  readonly #labels: ReadonlyMap<string, Target>;
  readonly #others: OtherProjects;
  readonly #roles: Options["linkRoles"];

  constructor(edition: Edition, others: OtherProjects, { linkRoles }: Options) {
    this.#folder = edition.folder;
    this.#pages = new Map(
      edition.pages.map(({ path, title }) => [path, { name: path, title, place: { page: path } }]),
    );
    this.#labels = labelsOf(edition);
    this.#others = others;
    this.#roles = linkRoles;
  }

  /** `from` is the page whose text holds it. A docstring has none. */
  find(
    { role, target }: Pick<CrossReference, "role" | "target">,
    from = `${this.#folder}index`,
  ): Target | undefined {
    const page = (): Target | undefined => this.#pages.get(pagePath(target, from, this.#folder));
    switch (role.replace(/^(?:external[^:]*:)?(?:std:)?/, "")) {
      case "doc":
        return page() ?? this.#others.find("doc", target);
      case "ref":
        return this.#labels.get(labelName(target)) ?? this.#others.find("label", labelName(target));
      case "term":
        return this.#others.find("term", labelName(target));
      case "any":
        return page() ?? this.#labels.get(labelName(target));
    }
    const [url, title] = this.#roles.get(role)?.map((pattern) => pattern.replace("%s", () => target)) ?? [];
    return url && isOnWeb(url) ? { name: target, url, title: title ?? url } : undefined;
  }
}
