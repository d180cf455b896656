import { dirname, resolve } from "node:path";
import { type ConfigKind, listOf, tableAt } from "@pylair/runtime";
import type { Finding, Severity } from "../finding.ts";
import { type Fields, fieldsOf, indexOf, textOf, trailingJson } from "../output/saved-output.ts";
import type { Source } from "../ranges/source.ts";
import type { Adapter } from "./adapter.ts";
import { ignoreComment } from "./directives.ts";
import { failure, sourcesOf } from "./job.ts";
import { checkerSetup, findCheckerConfig, isUnder, markedRange } from "./type-checker.ts";

const CONFIGS: readonly ConfigKind[] = [
  { name: "ty.toml", format: "toml" },
  { name: "pyproject.toml", format: "toml", section: "tool.ty" },
];
const SEVERITIES: Readonly<Record<string, Severity>> = { info: "information", minor: "warning" };

/** From the GitLab format, which is the only one of ty's that has the ends of ranges and is no prose. */
function findingOf(fields: Fields, path: string, source: Source): Finding {
  const { begin, end } = fieldsOf(fieldsOf(fields.location).positions);
  const offsetOf = (place: unknown): number =>
    source.offsetAt(indexOf(fieldsOf(place).line, 1), indexOf(fieldsOf(place).column, 1), "utf-32");
  const code = textOf(fields.check_name) ?? "";
  const range = markedRange(source, { start: offsetOf(begin), end: offsetOf(end) });
  return {
    path,
    source: "ty",
    code,
    severity: SEVERITIES[textOf(fields.severity) ?? ""] ?? "error",
    message: (textOf(fields.description) ?? "").replace(`${code}: `, ""),
    range,
    reportedLine: range.start.line,
    url: `https://docs.astral.sh/ty/reference/rules/#${code}`,
  };
}

export const ty: Adapter = {
  name: "ty",
  role: "type-checker",
  followsImports: true,
  configs: CONFIGS,
  directive: ignoreComment("ty"),

  setupFor(project, start) {
    const file = findCheckerConfig(project, start, CONFIGS);
    const folder = file ? dirname(file.path) : project.root;
    const options = tableAt(file?.data, "tool", "ty") ?? file?.data;
    const { include = ".", exclude } = tableAt(options, "src") ?? {};
    const excluded = listOf(exclude).filter((pattern) => !pattern.startsWith("!"));
    return checkerSetup(project, {
      file,
      leavesOut: (path) => !isUnder(folder, listOf(include), path) || isUnder(folder, excluded, path),

      async check(job, tool, documents) {
        // ty reads an environment and never runs it, so this needs no trust.
        const { executable } = project.environment;
        const hasPython =
          tableAt(options, "environment")?.python ||
          job.args.some((arg) => /^--(python|venv)(=|$)/.test(arg));
        const python = executable && !hasPython ? [`--python=${executable}`] : [];
        const args = ["check", "--output-format=gitlab", `--project=${folder}`, ...python, ...job.args];
        const run = { ...job.limits, project, cwd: "/", isExternal: true };
        const result = await job.runner.run(tool, {
          ...run,
          args: [...args, ...documents.map(({ path }) => path)],
        });
        const found = trailingJson(result.stdout);
        if (!Array.isArray(found) || result.exitCode > 1) throw failure("ty", result);
        const sourceOf = sourcesOf(documents);
        return found.map(fieldsOf).flatMap((fields) => {
          const path = resolve(
            project.env.CI_PROJECT_DIR ?? "/",
            textOf(fieldsOf(fields.location).path) ?? "",
          );
          const source = sourceOf(path);
          return source ? findingOf(fields, path, source) : [];
        });
      },
    });
  },
};
