import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { ProcessClient } from "../../test/support/lsp-client.ts";
import type { Figures } from "./report.ts";
import { complete, quantile, type Server, start, timed, workspaceOfPackage } from "./setup.ts";

/** Requests that span Django's whole tree. */

const QUERIES = ["QuerySet", "get_response", "render", "Migration", "slugify"];
const REFERENCED = { file: "django/core/exceptions.py", name: "ImproperlyConfigured" };
const TYPED_IN = "django/utils/text.py";
const KEYSTROKES = 60;
const KEYSTROKE_GAP_MS = 30;
/** Time for a server that starts to index when it is left alone to do so. */
const PAUSE_MS = 600;

const symbols = (client: ProcessClient, query: string): Promise<unknown[] | null> =>
  client.request<unknown[] | null>("workspace/symbol", { query }).catch(() => null);

/** The median time from a keystroke to its completion, for a fast typist. */
async function type(client: ProcessClient, path: string): Promise<number> {
  const times: number[] = [];
  const source = readFileSync(path, "utf8");
  for (let count = 0; count < KEYSTROKES; count++) {
    const text = `${source}\nvalue${count} = re.`;
    const { ms } = await timed(() => {
      client.show(path, text);
      return complete(client, path, text.length);
    });
    times.push(ms);
    await setTimeout(KEYSTROKE_GAP_MS);
  }
  return quantile(times, 0.5);
}

export async function measureWorkspace(server: Server): Promise<Figures> {
  const workspace = workspaceOfPackage(server.name, "django");
  const path = join(workspace.root, REFERENCED.file);
  const text = readFileSync(path, "utf8");
  const first = await start(server, workspace);
  first.show(path, text);
  await setTimeout(PAUSE_MS);
  const references = await timed(() =>
    first
      .ask<unknown[] | null>("references", path, text.indexOf(REFERENCED.name) + 1, {
        context: { includeDeclaration: true },
      })
      .catch(() => null),
  );
  await first.kill();

  const client = await start(server, workspace);
  const typedIn = join(workspace.root, TYPED_IN);
  await type(client, typedIn);
  // The first search makes a server build its index, if it has not yet.
  const indexed = symbols(client, "Model");
  const whileIndexing = await type(client, typedIn);
  const hasSymbols = Boolean((await indexed)?.length);
  const searches = [];
  for (const query of QUERIES) searches.push((await timed(() => symbols(client, query))).ms);
  const afterwards = await type(client, typedIn);
  await client.kill();
  return {
    "Django: first references (ms)": references.value ? references.ms : Number.NaN,
    "Django: references found": references.value?.length ?? Number.NaN,
    "Django: workspace symbols (ms)": hasSymbols ? quantile(searches, 0.5) : Number.NaN,
    "Django: keystroke while indexing (ms)": whileIndexing,
    "Django: keystroke afterwards (ms)": afterwards,
  };
}
