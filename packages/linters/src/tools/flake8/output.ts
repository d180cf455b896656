import type { Finding, SourceText } from "../../finding.ts";
import { flake8Severity, flake8Url, tagsOf } from "../../output/rules.ts";
import { bareRange, cleanOutput, indexOf } from "../../output/saved-output.ts";
import { sourceReader } from "../../ranges/source.ts";
import { flake8Range } from "./range.ts";

const FINDING = /^([^\n]+?):(\d+):(-?\d+): ([A-Z]+\d+):? ?([^\n]*)/gm;

/** Reads flake8's default output. Other lines, such as those of `--show-source`, are passed over. */
export function parseFlake8(output: string, text?: SourceText): Finding[] {
  const sourceOf = sourceReader(text);
  return [...cleanOutput(output).matchAll(FINDING)].map(
    ([, path = "", row, col, code = "", message = ""]) => {
      const [line, column] = [indexOf(row, 1), indexOf(col, 1)];
      const source = sourceOf(path);
      return {
        path,
        source: "flake8",
        code,
        severity: flake8Severity(code),
        message,
        range: source
          ? source.textRange(flake8Range(source, code, message, line, column))
          : bareRange(line, code === "E999" ? indexOf(col, 2) : column),
        reportedLine: line,
        url: flake8Url(code),
        ...tagsOf(code),
      };
    },
  );
}
