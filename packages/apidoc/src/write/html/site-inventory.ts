/** The site's `objects.inv`, through which other projects link to it. */
import { type InventoryRow, inventoryBytes } from "../../links/inventory-file.ts";
import { labelsOf } from "../../links/page-links.ts";
import { type ApiObject, type ObjectKind, textOf } from "../../model.ts";
import type { OutputFile } from "../../output-folder.ts";
import type { Addresses, Book } from "../book.ts";

/** Sphinx looks a name up by its role, and other projects refer to an alias by the kind that autodoc gives it. */
const ROLES: Partial<Record<ObjectKind, readonly string[]>> = {
  "enum-member": ["attribute"],
  decorator: ["function"],
  type: ["type", "data", "attribute"],
};

function rolesOf({ kind, value }: ApiObject): readonly string[] {
  // autodoc sees the function that `mean = make_method("mean")` gives, and so calls it a method.
  const mayBeMethod = kind === "attribute" && /^[\w.]+\(/.test(textOf(value ?? []));
  return mayBeMethod ? ["attribute", "method"] : (ROLES[kind] ?? [kind]);
}

const HIDDEN = -1;

/** `addresses` lead from the top of the edition. */
export function siteInventory({ edition, inventory, options }: Book, addresses: Addresses): OutputFile {
  const rows = inventory.locations.flatMap(({ object, page, anchor }): InventoryRow[] => {
    const address = `${addresses.ofPage(page.path)}#${anchor}`;
    const names = new Set([
      object.name,
      ...(object.aliases ?? []),
      ...(inventory.standsFor(object) ? [object.definition.name] : []),
    ]);
    const shown = object.kind === "module" ? 0 : 1;
    return [...names].flatMap((name, index) =>
      rolesOf(object).map((role, order) => ({
        name,
        role: `py:${role}`,
        priority: index + order === 0 ? shown : HIDDEN,
        address,
      })),
    );
  });
  for (const { path, title } of edition.pages)
    rows.push({
      name: path.slice(edition.folder.length),
      role: "std:doc",
      priority: HIDDEN,
      address: addresses.ofPage(path),
      title,
    });
  for (const [name, label] of labelsOf(edition))
    rows.push({
      name,
      role: "std:label",
      priority: HIDDEN,
      address: addresses.ofTarget(label) ?? "",
      title: label.title,
    });
  return {
    path: `${edition.folder}objects.inv`,
    text: "",
    bytes: inventoryBytes(edition.title, options.projectVersion, rows),
  };
}
