import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { rootCertificates } from "node:tls";
import type { Figures } from "./report.ts";
import { complete, memoryOf, newWorkspace, quantile, type Server, start, timed } from "./setup.ts";

const SCENES = {
  "standard library": ["from pathlib import Path\nPath('a').read_text().", "splitlines"],
  numpy: ["import numpy as np\nnp.zeros(3).", "reshape"],
  pandas: ["import pandas as pd\npd.DataFrame().", "groupby"],
} as const;
const WARM_RUNS = 5;
/** Long enough for the linters to have started and run. */
const SETTLE_MS = 5000;

/** From starting the process to its first completion. A wrong answer counts as no figure. */
export async function measureStartup(server: Server): Promise<Figures> {
  const figures: Figures = {};
  for (const [scene, [text, expected]] of Object.entries(SCENES)) {
    const workspace = newWorkspace(`${server.name} ${scene}`, { "main.py": text });
    const path = join(workspace.root, "main.py");
    const runs: { ms: number; mib: number }[] = [];
    for (let run = 0; run <= WARM_RUNS; run++) {
      const {
        ms,
        value: { client, names },
      } = await timed(async () => {
        const client = await start(server, workspace);
        client.show(path, text);
        return { client, names: await complete(client, path, text.length) };
      });
      runs.push({ ms: names.includes(expected) ? ms : Number.NaN, mib: memoryOf(client) });
      if (run === WARM_RUNS && scene === "standard library") {
        await setTimeout(SETTLE_MS);
        figures["Memory 5 s later, linters included (MiB)"] = memoryOf(client);
      }
      await client.kill();
    }
    const [cold, ...warm] = runs;
    figures[`First completion, ${scene} (ms)`] = quantile(
      warm.map(({ ms }) => ms),
      0.5,
    );
    figures[`With empty caches, ${scene} (ms)`] = cold?.ms ?? Number.NaN;
    figures[`Memory then, ${scene} (MiB)`] = quantile(
      warm.map(({ mib }) => mib),
      0.5,
    );
  }
  figures["With extra certificates, standard library (ms)"] = await withCertificates(server);
  return figures;
}

/** Many firms set this variable, and Node reads the file that it names before it does anything else. */
async function withCertificates(server: Server): Promise<number> {
  const [text] = SCENES["standard library"];
  const { root, env } = newWorkspace(`${server.name} standard library`, {
    "main.py": text,
    "firm.pem": rootCertificates.join("\n"),
  });
  const [path, workspace] = [
    join(root, "main.py"),
    { root, env: { ...env, NODE_EXTRA_CA_CERTS: join(root, "firm.pem") } },
  ];
  const times: number[] = [];
  for (let run = 0; run < WARM_RUNS; run++) {
    const { ms, value: client } = await timed(async () => {
      const started = await start(server, workspace);
      started.show(path, text);
      await complete(started, path, text.length);
      return started;
    });
    times.push(ms);
    await client.kill();
  }
  return quantile(times, 0.5);
}
