import { cpus, totalmem } from "node:os";
import type { Server } from "./setup.ts";

/** By the label of the row. NaN where the server gave no answer or a wrong one. */
export type Figures = Record<string, number>;

export interface Result {
  readonly server: Server;
  readonly figures: Figures;
}

const JEDI = "jedi-language-server";
const SCENES = ["standard library", "numpy", "pandas"];

/** A row, the peer that pylair is compared with, and the highest ratio that meets the target. */
const TARGETS: readonly (readonly [row: string, peer: string, most: number])[] = [
  ["First completion, standard library (ms)", "ty", 2],
  ["First completion, numpy (ms)", "ty", 1.5],
  ["First completion, pandas (ms)", "ty", 0.7],
  ["With extra certificates, standard library (ms)", "ty", 2],
  ...SCENES.map((scene) => [`Memory then, ${scene} (MiB)`, JEDI, 1] as const),
  ["Edit to completion, median (ms)", "ty", 0.4],
  ["Edit to completion, p95 (ms)", "ty", 0.4],
  ["Memory after a package, least (MiB)", "ty", 1.2],
  ["Memory after a package, most (MiB)", "ty", 1.2],
  ["Django: workspace symbols (ms)", JEDI, 1 / 10],
  ["Django: first references (ms)", "ty", 1],
  ["2,000 lines: edit to findings (ms)", "ty", 2],
];

const CHARTED = [
  "First completion, numpy (ms)",
  "Edit to completion, median (ms)",
  "Edit to completion, p95 (ms)",
  "Recall (%)",
  "Faithful hovers (%)",
  "Memory after a package, most (MiB)",
];

const shown = (value: number | undefined): string =>
  value === undefined || Number.isNaN(value) ? "none" : value.toFixed(value < 100 ? 1 : 0);
const table = (head: readonly string[], rows: readonly (readonly string[])[]): string =>
  [head, head.map((_, index) => (index === 0 ? "---" : "--:")), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");

export function markdownReport(results: readonly Result[]): string {
  const rows = Object.keys(results[0]?.figures ?? {}).map((row) => [
    row,
    ...results.map(({ figures }) => shown(figures[row])),
  ]);
  const machine = `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}, Node ${process.versions.node}.`;
  const head = ["", ...results.map(({ server }) => `${server.name} ${server.version}`)];
  return `${table(head, rows)}\n\nMeasured on ${machine}\n`;
}

/** For those who work on pylair. The manual leaves it out. */
export function targetsReport(results: readonly Result[]): string {
  const figureOf = (name: string, row: string): number =>
    results.find(({ server }) => server.name === name)?.figures[row] ?? Number.NaN;
  const ratios = TARGETS.map(([row, peer, most]) => ({
    label: `${row.replace(/ \(\w+\)$/, "")}, against ${peer}`,
    most,
    ratio: figureOf("pylair", row) / figureOf(peer, row),
  }));
  const slowdown =
    figureOf("pylair", "Django: keystroke while indexing (ms)") /
    figureOf("pylair", "Django: keystroke afterwards (ms)");
  ratios.push({ label: "Django: keystroke while indexing, against afterwards", most: 2, ratio: slowdown });
  const delay =
    figureOf("pylair", "2,000 lines: keystroke meanwhile (ms)") /
    figureOf("pylair", "2,000 lines: keystroke otherwise (ms)");
  ratios.push({
    label: "2,000 lines: keystroke during the checks, against otherwise",
    most: 1.5,
    ratio: delay,
  });
  const verdicts = ratios
    .filter(({ ratio }) => !Number.isNaN(ratio))
    .map(({ label, most, ratio }) => [
      label,
      ratio.toFixed(3),
      most.toFixed(3),
      ratio <= most ? "met" : "**missed**",
    ]);
  return `${table(["Target", "Ratio", "At most", ""], verdicts)}\n`;
}

/** Bars for the headline rows, two panels across. */
export function svgChart(results: readonly Result[]): string {
  const [panelWidth, labelWidth, barWidth, rowHeight] = [420, 150, 200, 20];
  const panelHeight = 44 + rowHeight * results.length;
  const panels = CHARTED.map((row, index) => {
    const most = Math.max(...results.map(({ figures }) => figures[row] || 0));
    const bars = results.map(({ server, figures }, at) => {
      const width = Math.max(1, Math.round((barWidth * (figures[row] || 0)) / most));
      const y = 28 + rowHeight * at;
      return `<text x="${labelWidth - 8}" y="${y + 12}" text-anchor="end">${server.name}</text><rect x="${labelWidth}" y="${y}" width="${width}" height="15" fill="${at === 0 ? "#1a7f64" : "#aab2bd"}"/><text x="${labelWidth + width + 6}" y="${y + 12}">${shown(figures[row])}</text>`;
    });
    const place = `translate(${panelWidth * (index % 2)} ${8 + panelHeight * (index >> 1)})`;
    return `<g transform="${place}"><text x="12" y="16" font-weight="bold">${row}</text>${bars.join("")}</g>`;
  });
  const size = `width="${2 * panelWidth}" height="${panelHeight * Math.ceil(CHARTED.length / 2) + 8}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12" fill="#24292f"><title>pylair beside other Python language servers</title><rect ${size} fill="#fff"/>\n${panels.join("\n")}\n</svg>\n`;
}
