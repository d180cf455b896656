import { LineMap } from "@pylair/parser";
import {
  embeddedRuffOptions,
  findTool,
  listOf,
  oldestPython,
  type RuffConfig,
  ruffConfigArgs,
  ruffIgnoresIn,
  ruffTarget,
  tableAt,
} from "@pylair/runtime";
import { withoutAddedBlankLines } from "../lines.ts";
import { type Job, outputOf } from "../tools/style.ts";

export function selectsSorting({ options }: RuffConfig): boolean {
  const tables = [options, tableAt(options, "lint")];
  const names = (key: string): boolean =>
    tables
      .flatMap((table) => [table?.[key], table?.[`extend-${key}`]].flatMap(listOf))
      .some((code) => /^(ALL|I|I0|I00|I001)$/.test(code));
  return names("select") && !names("ignore");
}

export async function sortEmbedded(
  { runner, project, path, text, limits }: Job,
  config: RuffConfig,
): Promise<string> {
  if (ruffIgnoresIn(config, path)("I001")) return text;
  const own = embeddedRuffOptions(config);
  const lint = { isort: tableAt(own, "lint", "isort"), select: ["I001"] };
  const layout = Object.entries(own).filter(([key]) =>
    /^(line-length|indent-width|target-version)$/.test(key),
  );
  const options = { ...ruffTarget(oldestPython(project, path)), ...Object.fromEntries(layout), lint };
  const output = outputOf(
    "ruff",
    await runner.runEmbeddedRuff({ ...limits, action: "check", text, options }),
  );
  const lines = new LineMap(text);
  const offsetOf = (place: unknown): number => {
    const [line, character] = [Number(tableAt(place)?.row) - 1, Number(tableAt(place)?.column) - 1];
    return line < lines.lineCount ? lines.offsetAt({ line, character }, "utf-32") : text.length;
  };
  // Each block of imports has one edit.
  const sorted = (JSON.parse(output) as unknown[])
    .flatMap((found) => tableAt(found, "fix")?.edits ?? [])
    .map((edit) => tableAt(edit) ?? {})
    .map(({ location, end_location, content }) => ({
      start: offsetOf(location),
      end: offsetOf(end_location),
      content,
    }))
    .sort((a, b) => b.start - a.start)
    .reduce(
      (result, { start, end, content }) => result.slice(0, start) + (content ?? "") + result.slice(end),
      text,
    );
  return path.endsWith(".pyi") ? withoutAddedBlankLines(text, sorted) : sorted;
}

export async function sortWithRuff(job: Job, config: RuffConfig): Promise<string> {
  const { runner, project, path, text, limits } = job;
  const search = await findTool(project, "ruff", project.settings.lint.ruff.command);
  runner.noticeSearch(search);
  if (search.tool === undefined) return sortEmbedded(job, config);
  const only = ["--select=I001", "--fixable=I001", "--fix-only", "--no-cache"];
  const args = ["check", ...only, ...ruffConfigArgs(project, config), `--stdin-filename=${path}`, "-"];
  return outputOf(
    "ruff",
    await runner.run(search.tool, {
      ...limits,
      project,
      cwd: config.folder,
      args,
      input: text,
      isExternal: true,
    }),
  );
}
