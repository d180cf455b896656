/** How soon findings follow an edit to a large file, and what a keystroke costs that arrives meanwhile. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Figures } from "./report.ts";
import { complete, findingsOf, quantile, type Server, start, timed, workspaceOfPackage } from "./setup.ts";
import { sourcesIn } from "./sites.ts";

const PACKAGES = ["django", "rich", "networkx", "flask"];
const LINES = 2000;
const EDITS = 15;
/** Time for indexing to end, which is measured elsewhere. */
const SETTLE_MS = 4000;
const GAP_MS = 150;

function fileOfAbout(lines: number, folder: string): string {
  const offBy = (path: string): number => Math.abs(readFileSync(path, "utf8").split("\n").length - lines);
  return sourcesIn(folder).reduce((best, path) => (offBy(path) < offBy(best) ? path : best));
}

/** The mean over the files of each one's median. */
export async function measureFindings(server: Server): Promise<Figures> {
  const rows: { findings: number; meanwhile: number; usual: number }[] = [];
  for (const name of PACKAGES) {
    const workspace = workspaceOfPackage(server.name, name);
    const path = fileOfAbout(LINES, join(workspace.root, name));
    const source = readFileSync(path, "utf8");
    // A new line in a method in the middle of the file.
    const at = source.indexOf("\n        return ", source.length >> 1) + 1;
    const withLine = (line: string): string => `${source.slice(0, at)}        ${line}\n${source.slice(at)}`;
    const client = await start(server, workspace);
    const keystroke = async (line: string): Promise<number> => {
      const text = withLine(line);
      const offset = text.indexOf(line, at) + line.length;
      const { ms } = await timed(() => {
        client.show(path, text);
        return complete(client, path, offset);
      });
      return ms;
    };
    const isAnswered = (await findingsOf(client, path, source)) !== undefined;
    await setTimeout(SETTLE_MS);
    const [findings, meanwhile, usual]: [number[], number[], number[]] = [[], [], []];
    for (let count = 0; isAnswered && count < EDITS; count++) {
      const { ms } = await timed(() => findingsOf(client, path, withLine(`first = ${count}`)));
      findings.push(ms);
      await setTimeout(GAP_MS);
      usual.push(await keystroke(`second${count} = self.`));
      await setTimeout(GAP_MS);
      const pending = findingsOf(client, path, withLine(`third = ${count}`));
      // The keystrokes fall evenly over the time that the findings take.
      await setTimeout((ms * (count + 0.5)) / EDITS);
      meanwhile.push(await keystroke(`fourth${count} = self.`));
      await pending;
      await setTimeout(GAP_MS);
    }
    await client.kill();
    rows.push({
      findings: quantile(findings, 0.5),
      meanwhile: quantile(meanwhile, 0.5),
      usual: quantile(usual, 0.5),
    });
    console.error(
      `  ${name}: ${Object.values(rows.at(-1) ?? {})
        .map((ms) => ms.toFixed(1))
        .join(", ")} ms`,
    );
  }
  const mean = (key: keyof (typeof rows)[number]): number =>
    rows.reduce((sum, row) => sum + row[key], 0) / rows.length;
  return {
    "2,000 lines: edit to findings (ms)": mean("findings"),
    "2,000 lines: keystroke meanwhile (ms)": mean("meanwhile"),
    "2,000 lines: keystroke otherwise (ms)": mean("usual"),
  };
}
