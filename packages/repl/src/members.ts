/** What follows a dot. Whatever is loaded in the session knows its members better than a stub does. */
import { type ClassDeclaration, type Member, membersOf, qualifiedName, type Type } from "@pylair/inference";
import type { Expression } from "@pylair/parser";
import type { Cell, View } from "./cell.ts";
import { fits, joined, kindOf, needsSignatures, withSignatures } from "./items.ts";
import { MADE_UP } from "./prelude.ts";
import type { Handle, Item } from "./protocol.ts";

export async function memberItems(cell: Cell, receiver: Expression, typed: string): Promise<Item[]> {
  const walk = await cell.walk(receiver);
  if (walk.value === undefined) {
    const view = await cell.viewOf(walk);
    const lists: Item[][] = [];
    for (const type of membersOf(view.type)) lists.push(await itemsOfType(cell, view, type, typed));
    return signed(view, joined(...lists));
  }
  const { items, isDynamic } = await cell.ask("members", { handle: walk.value, typed });
  if (!isDynamic && !needsSignatures(items)) return joined(items);
  const view = await cell.viewOf(walk);
  // Had the code assigned an attribute, the object would hold it.
  const served = isDynamic ? staticItems(view, view.type, typed, (member) => !isAssigned(member)) : [];
  return signed(view, joined(items, served));
}

function signed({ analysis, type }: View, items: Item[]): Item[] {
  return withSignatures(analysis, items, (name) => analysis.attributeType(type, name));
}

async function itemsOfType(cell: Cell, view: View, type: Type, typed: string): Promise<Item[]> {
  if (type.kind === "none") return [];
  const handle = await liveCounterpart(cell, view, type);
  if (handle === null) return staticItems(view, type, typed, () => true);
  if (type.kind !== "instance") {
    const { items, isDynamic } = await cell.ask("members", { handle, typed });
    return [...items, ...staticItems(view, type, typed, () => isDynamic)];
  }
  const { items, isDynamic, hasDict } = await cell.ask("inherited", { handle, typed });
  // A stub may declare a property for what is a plain attribute, so only its methods are known to be fiction.
  const mayExist = (member: Member): boolean =>
    isDynamic || (hasDict && kindOf(view.analysis, member.definitions) !== "function");
  const listed = new Set(items.map(([name]) => name));
  return [
    ...items,
    ...staticItems(view, type, typed, (member) => !listed.has(member.name) && mayExist(member)),
  ];
}

/** The module or class, if the session has loaded it. Nothing is imported for a Tab. */
async function liveCounterpart(cell: Cell, view: View, type: Type): Promise<Handle | null> {
  if (type.kind === "module") return cell.ask("find", { module: type.name, name: "" });
  if (type.kind !== "instance" && type.kind !== "class") return null;
  const cls = realClass(view, type.cls);
  const module = cls.scope.file.moduleName;
  const name = qualifiedName(cls).slice(module.length + 1);
  const mirrored = name.includes(".") ? undefined : view.handles.get(module);
  return mirrored ?? cell.ask("find", { module, name });
}

/** Past the subclass that the mirror makes for one instance. */
function realClass({ analysis }: View, cls: ClassDeclaration): ClassDeclaration {
  return cls.name.startsWith(MADE_UP) ? (analysis.bases(cls)[0] ?? cls) : cls;
}

function isAssigned({ definitions: [first] }: Member): boolean {
  return first?.kind === "variable" && first.receiver !== undefined;
}

function staticItems(
  { analysis }: View,
  type: Type,
  typed: string,
  keep: (member: Member) => boolean,
): Item[] {
  return analysis
    .members(type)
    .filter((member) => fits(member.name, typed) && keep(member))
    .map(({ name, definitions }) => [name, kindOf(analysis, definitions), ""]);
}
