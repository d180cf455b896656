/** What other projects document, from their inventories on disk. */
import { existsSync, readFileSync } from "node:fs";
import type { ProjectFiles } from "../documents/project-files.ts";
import { isOnWeb, type Target } from "../model.ts";
import type { MappedProject } from "../sphinx/conf.ts";
import { reasonOf, type Warnings } from "../warnings.ts";
import { readInventory } from "./inventory-file.ts";

export class OtherProjects {
  /** By `py`, `doc`, `label` or `term`, and a name. The first project that has a name keeps it. */
  readonly #targets = new Map<string, Target>();
  readonly #files: ProjectFiles;

  constructor(files: ProjectFiles) {
    this.#files = files;
  }

  /** `address` is on the web, or leads from the top of this site. Throws if the file is no inventory. */
  add(address: string, path: string, project?: string): void {
    if (/^[^/]*:/.test(address) && !isOnWeb(address))
      throw new Error(`${address} is no web address and no path`);
    const base = address.endsWith("/") ? address : `${address || "."}/`;
    for (const row of readInventory(readFileSync(this.#files.find(path, true)))) {
      const isPython = row.role.startsWith("py:");
      const kind = isPython ? "py" : row.role.replace("std:", "");
      const name = kind === "label" || kind === "term" ? row.name.toLowerCase() : row.name;
      const target = { name: row.name, url: base + row.address, title: isPython ? undefined : row.title };
      for (const key of [`${kind} ${name}`, ...(project ? [`${kind} ${project}:${name}`] : [])])
        if (!this.#targets.has(key)) this.#targets.set(key, target);
    }
  }

  /** Names in Python's own manual are linked without an inventory. */
  addMapped(projects: readonly MappedProject[], warnings: Warnings): void {
    const remote: string[] = [];
    for (const { name, address, files, place } of projects) {
      const file = files.find(existsSync) ?? files[0];
      try {
        if (file) this.add(address, file, name);
        else if (!address.includes("//docs.python.org")) remote.push(name);
      } catch (error) {
        warnings.add(place, `cannot read the inventory of ${name}: ${reasonOf(error)}`);
      }
    }
    const advice = "save each objects.inv, and name the file in intersphinx_mapping";
    if (projects[0] && remote.length > 0)
      warnings.add(
        projects[0].place,
        `nothing is fetched, so no link leads to ${remote.join(", ")}: ${advice}`,
      );
  }

  find(kind: "py" | "doc" | "label" | "term", name: string): Target | undefined {
    return this.#targets.get(`${kind} ${name}`);
  }
}
