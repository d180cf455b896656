/**
 * pylair beside other language servers, in one run. The peers are installed under `.tools/peers`.
 *
 *   run.ts [--peers A,B] [--only startup,recall,definitions,hover,workspace,mistakes,findings] [--packages A,B] [--sites N]
 *          [--projects NAME==VERSION,…] [--seed N] [--write]
 *
 * `--write` puts the tables and the chart into docs/performance.md.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { measureDefinitions } from "./servers/definitions.ts";
import { measureFindings } from "./servers/findings.ts";
import { measureHover } from "./servers/hover.ts";
import { measureMistakes } from "./servers/mistakes.ts";
import { PEER_NAMES, peer } from "./servers/peers.ts";
import { measureRecall } from "./servers/recall.ts";
import { type Figures, markdownReport, type Result, svgChart, targetsReport } from "./servers/report.ts";
import { pylair, repository, run, type Server } from "./servers/setup.ts";
import { measureStartup } from "./servers/startup.ts";
import { measureWorkspace } from "./servers/workspace.ts";

const DOCUMENTED = ["numpy", "pandas", "scipy", "sklearn", "rich", "requests", "flask", "twisted"];
const DOCSTRINGS_EACH = 50;
const MISTAKES_OF_A_KIND = 15;

const { values } = parseArgs({
  options: {
    peers: { type: "string", default: PEER_NAMES.join() },
    only: { type: "string", default: "startup,recall,definitions,hover,workspace,mistakes,findings" },
    projects: { type: "string", default: "mako==1.4.3,webob==1.8.11,sqlparse==0.6.1,lark==1.3.1" },
    packages: { type: "string", default: "requests,flask,rich,django,networkx" },
    sites: { type: "string", default: "100" },
    seed: { type: "string", default: "1" },
    write: { type: "boolean" },
  },
});
const list = (text: string): string[] => text.split(",").filter(Boolean);
const seed = Number(values.seed);

const parts: Readonly<Record<string, (server: Server) => Promise<Figures>>> = {
  startup: measureStartup,
  recall: (server) =>
    measureRecall(server, { packages: list(values.packages), sites: Number(values.sites), seed }),
  definitions: (server) =>
    measureDefinitions(server, { projects: list(values.projects), count: Number(values.sites), seed }),
  hover: (server) => measureHover(server, DOCUMENTED, DOCSTRINGS_EACH, seed),
  workspace: measureWorkspace,
  mistakes: (server) =>
    measureMistakes(server, { projects: list(values.projects), count: MISTAKES_OF_A_KIND, seed }),
  findings: measureFindings,
};

if (!process.env.PYLAIR_BIN)
  run(process.execPath, ...process.execArgv, join(repository, "scripts/build-command.ts"));
const results = [pylair(), ...list(values.peers).map(peer)].map(
  (server): Result => ({ server, figures: {} }),
);
for (const part of list(values.only)) {
  const measure = parts[part];
  if (!measure) throw new Error(`There is no part '${part}'. Choose from ${Object.keys(parts).join(", ")}.`);
  for (const { server, figures } of results) {
    const measured = await measure(server);
    // A whole run is long, and what it has measured must outlive a failure.
    console.error(`${part}, ${server.name}: ${JSON.stringify(measured)}`);
    Object.assign(figures, measured);
  }
}

const report = markdownReport(results);
console.log(`${report}\n${targetsReport(results)}`);
if (values.write) {
  const page = join(repository, "docs/performance.md");
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(/(?<=<!-- results -->\n).*(?=<!-- \/results -->)/s, () => report),
  );
  writeFileSync(join(repository, "docs/images/performance.svg"), svgChart(results));
}
