/** Sphinx's `objects.inv`, version 2: four lines of text, and then one compressed row for each object. */
import { deflateSync, inflateSync } from "node:zlib";

export interface InventoryRow {
  readonly name: string;
  /** Such as `py:class` or `std:label`. */
  readonly role: string;
  /** For Sphinx's search. It is -1 for what that does not show. */
  readonly priority: number;
  /** From the site's top. */
  readonly address: string;
  readonly title?: string;
}

const FIRST_LINE = "# Sphinx inventory version 2";
const HEADER_LINES = 4;
/** A name may hold spaces, so the row is found from its role and priority. */
const ROW = /^(.{1,1000}?) (\S+:\S+) (-?\d+) (\S*) (.*)$/;
const MAX_MIB = 64;

const onOneLine = (text: string): string => text.replace(/\s+/g, " ");

export function inventoryBytes(project: string, version: string, rows: readonly InventoryRow[]): Buffer {
  const header = `${FIRST_LINE}\n# Project: ${onOneLine(project)}\n# Version: ${onOneLine(version)}\n# The remainder of this file is compressed using zlib.\n`;
  const lines = rows.map(({ name, role, priority, address, title }) => {
    const short = address.endsWith(name) ? `${address.slice(0, -name.length)}$` : address;
    return `${onOneLine(name)} ${role} ${priority} ${short} ${title ? onOneLine(title) : "-"}\n`;
  });
  return Buffer.concat([Buffer.from(header), deflateSync(lines.join(""))]);
}

/** Throws with the reason if the bytes are no inventory. */
export function readInventory(bytes: Buffer): InventoryRow[] {
  if (bytes.toString("latin1", 0, FIRST_LINE.length) !== FIRST_LINE)
    throw new Error("it is not a Sphinx inventory of version 2");
  let start = 0;
  for (let count = 0; count < HEADER_LINES; count++) start = bytes.indexOf("\n", start) + 1;
  let text: string;
  try {
    text = inflateSync(bytes.subarray(start), { maxOutputLength: MAX_MIB * 2 ** 20 }).toString();
  } catch (error) {
    throw new Error(
      error instanceof RangeError ? `it holds more than ${MAX_MIB} MiB` : "its compressed part is damaged",
    );
  }
  return text.split(/\r?\n/).flatMap((line) => {
    const [, name, role = "", priority, short = "", title] = ROW.exec(line) ?? [];
    if (!name) return [];
    const address = short.endsWith("$") ? short.slice(0, -1) + name : short;
    return [{ name, role, priority: Number(priority), address, title: title === "-" ? undefined : title }];
  });
}
