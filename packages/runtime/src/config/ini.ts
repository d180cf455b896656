export type IniSections = Record<string, Record<string, string>>;

/** Reads INI as Python's `configparser` does. Throws on a line that it would refuse. */
export function parseIni(text: string, inlineComments: boolean): IniSections {
  const sections = new Map<string, Map<string, string[]>>();
  let section: Map<string, string[]> | undefined;
  let open: { lines: string[]; indent: number } | undefined;
  for (const [index, raw] of text.split("\n").entries()) {
    if (/^\s*[#;]/.test(raw)) continue;
    const line = (inlineComments ? raw.replace(/\s[#;].*/, "") : raw).trim();
    const indent = raw.search(/\S/);
    if (line === "" || (open && indent > open.indent)) {
      open?.lines.push(line);
      continue;
    }
    const header = /^\[(.+)\]/.exec(line)?.[1];
    const delimiter = line.search(/[=:]/);
    if (header !== undefined) {
      section = sections.get(header) ?? new Map();
      sections.set(header, section);
      open = undefined;
    } else if (section && delimiter > 0) {
      open = { lines: [line.slice(delimiter + 1).trim()], indent };
      section.set(line.slice(0, delimiter).trim().toLowerCase(), open.lines);
    } else {
      throw new Error(`line ${index + 1} ${section ? "is not `key = value`" : "comes before any [section]"}`);
    }
  }
  const defaults = sections.get("DEFAULT") ?? [];
  sections.delete("DEFAULT");
  const valuesOf = (own: Map<string, string[]>): Record<string, string> =>
    Object.fromEntries([...defaults, ...own].map(([key, lines]) => [key, lines.join("\n").trimEnd()]));
  return Object.fromEntries([...sections].map(([name, own]) => [name, valuesOf(own)]));
}

/** Sections as the text of an INI file. A list has one item on each line. */
export function iniText(sections: Readonly<Record<string, unknown>>): string {
  const lineOf = ([key, value]: [string, unknown]): string =>
    `${key.replace(/\s/g, "")} = ${[value]
      .flat()
      .join("\n")
      .replace(/\r\n?|\n/g, "\n  ")}\n`;
  return Object.entries(sections)
    .map(
      ([name, values]) =>
        `[${name}]\n${Object.entries(values ?? {})
          .map(lineOf)
          .join("")}`,
    )
    .join("");
}
