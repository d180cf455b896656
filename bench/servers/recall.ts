import { join } from "node:path";
import type { ProcessClient } from "../../test/support/lsp-client.ts";
import type { Figures } from "./report.ts";
import {
  type Item,
  itemsAt,
  memoryOf,
  quantile,
  type Server,
  sample,
  start,
  timed,
  workspaceOfPackage,
} from "./setup.ts";
import { erased, type Site, sitesIn } from "./sites.ts";

export interface RecallOptions {
  readonly packages: readonly string[];
  readonly sites: number;
  readonly seed: number;
}

/** Shows the server each site in turn, one file open at a time, and times each from the edit to the answer. */
export async function completeAt(
  client: ProcessClient,
  sites: readonly Site[],
): Promise<{ ms: number; value: Item[] }[]> {
  const answers = [];
  for (const [index, site] of sites.entries()) {
    const previous = sites[index - 1]?.path;
    if (previous !== undefined && previous !== site.path) client.close(previous);
    const text = erased(site);
    answers.push(
      await timed(() => {
        client.show(site.path, text);
        return itemsAt(client, site.path, site.offset);
      }),
    );
  }
  return answers;
}

/** How often the real next name is offered, and how high. Offering everything would raise the decoys: names from unrelated sites. */
export async function measureRecall(
  server: Server,
  { packages, sites: count, seed }: RecallOptions,
): Promise<Figures> {
  const rows: { ms: number; place: number; isGuess: boolean; decoy: boolean }[] = [];
  const memory: number[] = [];
  for (const name of packages) {
    const workspace = workspaceOfPackage(server.name, name);
    const sites = sample(sitesIn(join(workspace.root, name)), count, seed);
    const client = await start(server, workspace);
    for (const [index, { ms, value }] of (await completeAt(client, sites)).entries()) {
      const placeOf = (at: number): number =>
        value.findIndex(({ label }) => label === sites[at % sites.length]?.name);
      const place = placeOf(index);
      rows.push({
        ms,
        place,
        isGuess: value[place]?.detail === "guess",
        decoy: placeOf(index + (sites.length >> 1)) >= 0,
      });
    }
    memory.push(memoryOf(client));
    await client.kill();
  }
  const times = rows.map(({ ms }) => ms);
  const share = (test: (row: (typeof rows)[number]) => boolean): number =>
    (100 * rows.filter(test).length) / rows.length;
  return {
    "Recall (%)": share(({ place }) => place >= 0),
    "Recall without guesses (%)": share(({ place, isGuess }) => place >= 0 && !isGuess),
    "Decoys (%)": share(({ decoy }) => decoy),
    "Real name first (%)": share(({ place }) => place === 0),
    "Real name in the first five (%)": share(({ place }) => place >= 0 && place < 5),
    "Edit to completion, median (ms)": quantile(times, 0.5),
    "Edit to completion, p95 (ms)": quantile(times, 0.95),
    "Memory after a package, least (MiB)": Math.min(...memory),
    "Memory after a package, most (MiB)": Math.max(...memory),
  };
}
