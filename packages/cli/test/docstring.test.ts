import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { pylair } from "../../../test/support/outside.ts";
import { scratchEnv, scratchFolder } from "../../../test/support/scratch.ts";

const GOOGLE = "Weigh a parcel.\n\nArgs:\n    größe (int): How ``big`` it is.\n";
const MARKDOWN = "Weigh a parcel.\n\n**Parameters**\n\n- `größe` (`int`): How `big` it is.\n";

function run(args, { input = "", files = {} } = {}) {
  const options = { input, cwd: scratchFolder(files), env: scratchEnv(), encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(process.execPath, [pylair, "docstring", ...args], options);
  return { status, stdout, stderr };
}

describe("pylair docstring", () => {
  test.each([
    ["markdown", MARKDOWN],
    ["text", "Weigh a parcel.\n\nParameters:\n- größe (int): How big it is.\n"],
    ["rst", "Weigh a parcel.\n\n:param größe: How ``big`` it is.\n:type größe: int\n"],
    ["google", GOOGLE],
    ["numpy", "Weigh a parcel.\n\nParameters\n----------\ngröße : int\n    How ``big`` it is.\n"],
  ])("--to %s", (format, stdout) => {
    expect(run(["--to", format], { input: GOOGLE })).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("--to json prints the model", () => {
    const model = JSON.parse(run(["-", "--to", "json"], { input: GOOGLE }).stdout);
    expect(model).toMatchObject({ style: "google", parameters: [{ name: "größe", type: "int" }] });
  });

  test("takes napoleon's options", () => {
    const flags =
      "--to rst --no-use-param --preprocess-types --type-alias int=numbers.Integral --custom-section Usage";
    expect(run(flags.split(" "), { input: `${GOOGLE}\nUsage:\n    Daily.` }).stdout).toBe(
      "Weigh a parcel.\n\n:Parameters: **größe** (:py:class:`numbers.Integral`) -- How ``big`` it is.\n\n.. rubric:: Usage\n\nDaily.\n",
    );
  });

  test("--mend departs from napoleon for a malformed entry", () => {
    const input = "Raises\n------\nKeyError : if it is gone";
    expect(run(["--to", "rst"], { input }).stdout).toBe(":raises KeyError : if it is gone:\n");
    expect(run(["--to", "rst", "--mend"], { input }).stdout).toBe(":raises KeyError: if it is gone\n");
  });

  test.each([
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${GOOGLE.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${GOOGLE}`, "utf16le")],
    ["tabs", GOOGLE.replace("    ", "\t")],
  ])("reads a file with %s", (_, content) => {
    expect(run(["doc.txt"], { files: { "doc.txt": content } }).stdout).toBe(MARKDOWN);
  });

  test("keeps a malformed part and names its line", () => {
    const { status, stdout, stderr } = run([], { input: "Ring.\n\nArgs:\n    times - how often" });
    expect(status).toBe(0);
    expect(stdout).toContain("times - how often");
    expect(stderr).toBe('standard input:4: This text in "Args" is not an entry\n');
  });

  test.each([
    [["gone.txt"], "", "cannot read gone.txt"],
    [["--to", "html"], "", "Allowed choices are markdown"],
    [["--width", "wide"], "", "whole number"],
    [[], Buffer.from(GOOGLE, "latin1"), "UTF-8"],
    [[], "x".repeat(9 * 2 ** 20), "larger than 8 MiB"],
  ])("refuses bad input %# with the cause", (args, input, cause) => {
    expect(run(args, { input })).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
  });
});
