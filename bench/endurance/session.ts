import { join } from "node:path";
import { complete, memoryOf, pylair, quantile, sample, start, workspaceOfPackage } from "../servers/setup.ts";
import { erased, sitesIn } from "../servers/sites.ts";

const READINGS = 40;
const DISTINCT_SITES = 500;
const MAX_GROWTH = 1.1;
const REQUESTS = ["hover", "definition", "signatureHelp", "documentHighlight"];

/** Edits and asks for a long time. After the first quarter, in which caches fill, memory must stay level. */
export async function checkSession(edits: number): Promise<boolean> {
  const workspace = workspaceOfPackage("session", "flask");
  const sites = sample(sitesIn(join(workspace.root, "flask")), DISTINCT_SITES, 1);
  const client = await start(pylair(), workspace);
  const memory: number[] = [];
  for (let edit = 0; edit < edits; edit++) {
    const site = sites[edit % sites.length];
    if (!site) break;
    // No text is ever the same twice, so nothing that is kept by text can level off.
    client.show(site.path, `${erased(site)}\nname${edit} = ${edit}\n`);
    await complete(client, site.path, site.offset);
    await client.ask(REQUESTS[edit % REQUESTS.length] ?? "hover", site.path, site.offset - 1);
    if (edit % Math.ceil(edits / READINGS) === 0) memory.push(client.processes()[0]?.mib ?? memoryOf(client));
  }
  await client.kill();
  const quarters = [0, 1, 2, 3].map((index) =>
    quantile(memory.slice((index * memory.length) / 4, ((index + 1) * memory.length) / 4), 0.5),
  );
  console.log(
    `${edits} edits, each with two requests. Median MiB in each quarter: ${quarters.map((mib) => mib.toFixed(0)).join(", ")}`,
  );
  return (quarters[3] ?? 0) <= MAX_GROWTH * (quarters[1] ?? 0);
}
