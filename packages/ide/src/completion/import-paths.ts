import type { Import, ImportFrom } from "@pylair/parser";

import { type Candidate, type Cursor, NOTHING, type Offer } from "./item.ts";
import { incidentalIn } from "./members.ts";
import { BARE_NAME, commonImport, nearbyUse, privacyRank, spellingRank, Weight } from "./ranking.ts";

const keyword = (label: string): Offer => ({ candidates: [{ label, kind: "keyword", rank: 0 }] });

/** The modules and names that can go on an import statement. */
export function importOffer(cursor: Cursor, statement: Import | ImportFrom): Offer {
  const written = cursor.file.text.slice(statement.start, cursor.start).replace(/#.*|\\(?=[\r\n])/g, "");
  if (/\sas\s+(\S+\s+)?$/.test(written) && !/,\s*$/.test(written)) return NOTHING;
  if (statement.kind === "Import") {
    const clause = written.slice("import".length).split(",").at(-1)?.trimStart() ?? "";
    return /\s$/.test(clause) ? keyword("as") : modulesAfter(cursor, clause);
  }
  const [, module = "", names] = /^from\s*(.*?)(?:\bimport\b(.*))?$/s.exec(written) ?? [];
  if (names === undefined) return /\s$/.test(module) ? keyword("import") : modulesAfter(cursor, module);
  if (/[^\s,(]\s+$/.test(names)) return keyword("as");
  return /[)*]\s*$/.test(names) ? NOTHING : namesIn(cursor, module.replace(/\s/g, ""), statement);
}

/** `dotted` is empty or ends in a dot. */
function modulesAfter(cursor: Cursor, dotted: string): Offer {
  const { analysis, file } = cursor;
  const parentName = /^\.+$/.test(dotted) ? dotted : dotted.slice(0, -1);
  const parent = parentName === "" ? undefined : analysis.module(parentName, file);
  if (parentName !== "" && !parent) return NOTHING;
  const candidates = analysis.moduleNames(parent, file).map((label): Candidate => {
    const rank = privacyRank(label) - commonImport(dotted + label);
    return { label, kind: "module", rank, find: () => [analysis.module(dotted + label, file) ?? []].flat() };
  });
  return { candidates: candidates.filter(({ label }) => dotted + label !== file.moduleName) };
}

function namesIn(cursor: Cursor, moduleName: string, statement: ImportFrom): Offer {
  const module = cursor.analysis.module(moduleName, cursor.file);
  if (!module) return NOTHING;
  const taken = statement.names.filter(({ start }) => start !== cursor.start).map(({ path }) => path[0]?.id);
  const isIncidental = incidentalIn(cursor, module);
  const used = nearbyUse(cursor, BARE_NAME);
  const candidates = cursor.analysis
    .members(module)
    .filter(({ name }) => !taken.includes(name))
    .map((member): Candidate => {
      const { name, definitions } = member;
      const rank =
        privacyRank(name) +
        (isIncidental(member) ? Weight.incidental : 0) +
        spellingRank(name) -
        Weight.usedBeforeImport * used(name);
      return { label: name, definitions, rank };
    });
  return { candidates, receiver: module };
}
