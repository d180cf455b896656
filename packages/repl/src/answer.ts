/**
 * One Tab. `place.ts` tells what is at the cursor. The live session walks the expression there as far as it can
 * without running code (`chain.ts`). If that is not to its end, the value that it reached is written as Python
 * (`mirror.ts`), and the static engine works out the rest (`cell.ts`).
 */
import { scopeAtCursor } from "@pylair/inference";
import type { Call } from "@pylair/parser";
import type { Cell, View } from "./cell.ts";
import { editorItems, joined, withSignatures } from "./items.ts";
import { memberItems } from "./members.ts";
import type { Container, Place } from "./place.ts";
import type { Answer, Item } from "./protocol.ts";

export async function answerAt(cell: Cell, place: Place): Promise<Answer> {
  const { typed } = place;
  const answer = (kind: Answer["place"], items: readonly Item[]): Answer => ({ place: kind, typed, items });
  switch (place.kind) {
    case "member":
      return answer("member", await memberItems(cell, place.receiver, typed));
    case "import":
      return answer("import", await importItems(cell, place.from, typed));
    case "string": {
      const { containers, quote, isClosed } = place;
      const keys = await liveKeys(cell, containers, { typed, quote, closing: isClosed ? "" : quote });
      if (keys.length > 0) return answer("key", keys);
      const around = containers[0]?.of;
      const view = around ? await cell.viewOf(await cell.walk(around)) : await cell.view();
      return answer("string", editorItems(view, typed));
    }
    case "name": {
      const keys = typed ? [] : await liveKeys(cell, place.containers, { typed, quote: "", closing: "" });
      if (keys.length > 0) return answer("key", keys);
      return answer(place.call ? "argument" : "name", await nameItems(cell, place.call, typed));
    }
    case "other":
      return answer("other", []);
  }
}

async function liveKeys(
  cell: Cell,
  containers: readonly Container[],
  written: { typed: string; quote: string; closing: string },
): Promise<Item[]> {
  for (const { of, through } of containers) {
    const { value: handle } = await cell.walk(of);
    const keys = handle === undefined ? [] : await cell.ask("keys", { handle, through, ...written });
    if (keys.length > 0) return keys;
  }
  return [];
}

async function importItems(cell: Cell, from: string | undefined, typed: string): Promise<Item[]> {
  const handle = from === undefined ? null : await cell.ask("find", { module: from, name: "" });
  const live = handle === null ? [] : (await cell.ask("members", { handle, typed })).items;
  const view = cell.bareView();
  const { analysis } = view;
  const written = editorItems(view, typed);
  const module = from === undefined ? undefined : analysis.module(from);
  // After a name, only `as` can follow.
  if (written.some(([, kind]) => kind === "keyword")) return written;
  const items = joined(live, written);
  return module ? withSignatures(analysis, items, (name) => analysis.attributeType(module, name)) : items;
}

async function nameItems(cell: Cell, call: Call | undefined, typed: string): Promise<Item[]> {
  const callee = call && (await cell.walk(call.func));
  const view = callee ? await cell.viewOf(callee) : cell.bareView();
  const written = editorItems(view, typed);
  const parameters =
    callee?.value === undefined ? [] : await cell.ask("parameters", { handle: callee.value });
  const keywords = joined(
    written.filter(([, kind]) => kind === "param"),
    call ? openKeywords(parameters, call, typed) : [],
  );
  // Right after the bracket or a comma, every name of the session would bury them.
  if (typed === "" && keywords.length > 0) return keywords;
  return signed(view, joined(keywords, await cell.ask("names", { typed }), written));
}

function signed({ analysis, file, cursor }: View, items: Item[]): Item[] {
  const scope = scopeAtCursor(file, cursor);
  return withSignatures(analysis, items, (name) => analysis.typeOfDefinitions(analysis.lookUp(name, scope)));
}

/** `name=` for each of a live callable's parameters that the call has not filled. */
function openKeywords(parameters: readonly string[], call: Call, typed: string): Item[] {
  const given = new Set(call.arguments.flatMap((one) => (one.kind === "Keyword" ? [one.name?.id] : [])));
  // The word at the cursor is one of the arguments.
  const positions = call.arguments.filter(({ kind }) => kind !== "Keyword").length - 1;
  const star = parameters.findIndex((one) => one.startsWith("*"));
  const slash = parameters.indexOf("/");
  const filled = Math.min(positions + Number(slash >= 0), star < 0 ? parameters.length : star);
  return parameters
    .slice(Math.max(filled, slash + 1))
    .map((one) => one.replace(/=.*/s, ""))
    .filter((name) => /^\p{XID_Continue}+$/u.test(name) && name.startsWith(typed) && !given.has(name))
    .map((name) => [`${name}=`, "param", ""]);
}
