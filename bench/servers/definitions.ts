/** Go to definition against what ran: at calls of `x.name(…)`, the function that a project's own tests reached. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { offsetAt, type ProcessClient, type Range } from "../../test/support/lsp-client.ts";
import type { Figures } from "./report.ts";
import { type Server, sample } from "./setup.ts";
import { startIn, type TracedCall, tracedProject } from "./traced-projects.ts";

export interface DefinitionOptions {
  readonly projects: readonly string[];
  readonly count: number;
  readonly seed: number;
}

/** A longer list is no answer, even if the right place is in it. */
const MOST_PLACES = 3;

interface Location {
  readonly uri: string;
  readonly range: Range;
}

async function verdictAt(client: ProcessClient, call: TracedCall): Promise<"right" | "wrong" | "none"> {
  const { path, line, method, targets } = call;
  const text = readFileSync(path, "utf8");
  client.show(path, text);
  const offset = offsetAt(text, { line: line - 1, character: method[0] + 1 }, "utf-8");
  const answer = await client.ask<Location | Location[] | null>("definition", path, offset).catch(() => null);
  client.close(path);
  const places = [answer ?? []]
    .flat()
    .map(({ uri, range }) => `${fileURLToPath(uri)},${range.start.line + 1}`);
  if (places.length === 0) return "none";
  if (!targets.some((target) => places.includes(target.join()))) return "wrong";
  return places.length > MOST_PLACES ? "none" : "right";
}

export async function measureDefinitions(
  server: Server,
  { projects, count, seed }: DefinitionOptions,
): Promise<Figures> {
  const verdicts: string[] = [];
  for (const project of projects.map(tracedProject)) {
    const client = await startIn(server, project);
    const calls = project.calls.filter(({ isOnSelf }) => !isOnSelf);
    for (const call of sample(calls, count, seed)) verdicts.push(await verdictAt(client, call));
    await client.kill();
  }
  const share = (kind: string): number =>
    (100 * verdicts.filter((verdict) => verdict === kind).length) / verdicts.length;
  return { "Definitions right (%)": share("right"), "Definitions wrong (%)": share("wrong") };
}
