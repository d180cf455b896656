import { dirname } from "node:path";
import { type ConfigKind, listOf, tableAt } from "@pylair/runtime";
import type { Finding, Severity } from "../finding.ts";
import { type Fields, fieldsOf, indexOf, textOf, trailingJson } from "../output/saved-output.ts";
import type { Source } from "../ranges/source.ts";
import type { Adapter } from "./adapter.ts";
import { ignoreComment } from "./directives.ts";
import { failure, sourcesOf } from "./job.ts";
import { checkerSetup, findCheckerConfig, isUnder, markedRange } from "./type-checker.ts";

const CONFIGS: readonly ConfigKind[] = [
  { name: "pyrightconfig.json", format: "json" },
  { name: "pyproject.toml", format: "toml", section: "tool.pyright" },
];
const SEVERITIES: readonly Severity[] = ["error", "warning", "information"];

function findingOf(fields: Fields, path: string, source: Source): Finding {
  const { start, end } = fieldsOf(fields.range);
  const offsetOf = (place: unknown): number =>
    source.offsetAt(indexOf(fieldsOf(place).line, 0), indexOf(fieldsOf(place).character, 0), "utf-16");
  const rule = textOf(fields.rule);
  const severity = SEVERITIES.find((one) => one === fields.severity) ?? "warning";
  const range = markedRange(source, { start: offsetOf(start), end: offsetOf(end) });
  return {
    path,
    source: "pyright",
    // An error without a rule is one that no setting turns off: the code does not compile.
    code: rule ?? (severity === "error" ? "syntax" : "note"),
    severity,
    message: (textOf(fields.message) ?? "").replaceAll("\u00a0", " "),
    range,
    reportedLine: range.start.line,
    url: rule && `https://microsoft.github.io/pyright/#/configuration?id=${rule}`,
  };
}

export const pyright: Adapter = {
  name: "pyright",
  role: "type-checker",
  followsImports: true,
  configs: CONFIGS,
  directive: ignoreComment("pyright"),

  setupFor(project, start) {
    const file = findCheckerConfig(project, start, CONFIGS);
    const folder = file ? dirname(file.path) : project.root;
    const { include = ".", exclude } = tableAt(file?.data, "tool", "pyright") ?? file?.data ?? {};
    return checkerSetup(project, {
      file,
      leavesOut: (path) => !isUnder(folder, listOf(include), path) || isUnder(folder, listOf(exclude), path),

      async check(job, tool, documents) {
        const given = (pattern: RegExp): boolean => job.args.some((arg) => pattern.test(arg));
        // pyright runs the interpreter to learn its search paths.
        const python = given(/^--pythonpath/) ? undefined : project.interpreter();
        const args = [
          "--outputjson",
          ...(file && !given(/^(-p|--project)/) ? ["--project", file.path] : []),
          ...(python ? ["--pythonpath", python] : []),
          ...job.args,
          ...documents.map(({ path }) => path),
        ];
        const result = await job.runner.run(tool, {
          ...job.limits,
          project,
          cwd: "/",
          isExternal: true,
          args,
        });
        const found = fieldsOf(trailingJson(result.stdout)).generalDiagnostics;
        if (!Array.isArray(found) || result.exitCode > 1) throw failure("pyright", result);
        const sourceOf = sourcesOf(documents);
        return found.map(fieldsOf).flatMap((fields) => {
          const path = textOf(fields.file) ?? "";
          const source = sourceOf(path);
          const isBlind =
            project.interpreter() === undefined && /^reportMissing(Imports|Module)/.test(String(fields.rule));
          return source && !isBlind ? findingOf(fields, path, source) : [];
        });
      },
    });
  },
};
