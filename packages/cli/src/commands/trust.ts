import { createInterface } from "node:readline";
import { apidocTrustRequests } from "@pylair/apidoc";
import { formatTrustRequests } from "@pylair/formatter";
import { lintTrustRequests } from "@pylair/linters";
import { grantedTrust, grantTrust, type Project, revokeTrust, type TrustRequest } from "@pylair/project";
import { Option } from "commander";
import { newCommand } from "../new-command.ts";
import { printable } from "../printable.ts";
import { projectAt } from "../project-at.ts";

const EXIT_DECLINED = 1;

export const command = newCommand("trust")
  .description("Allow code that came with the project to run, until that code changes.")
  .argument("[path]", "a file or folder of the project", ".")
  .option("-y, --yes", "do not ask first. With no terminal it never asks, and reads no answer from a pipe")
  .addOption(new Option("--list", "only show what is allowed and what waits").conflicts("revoke"))
  .option("--revoke", "take back all that was allowed in the project")
  .action(async (path: string, options: { yes?: true; list?: true; revoke?: true }) => {
    const project = projectAt(path);
    const { root } = project;
    if (options.revoke) {
      if (!printSection(`No longer allowed in ${root}:`, revokeTrust(root)))
        say(`Nothing was allowed in ${root}.`);
      return;
    }

    const waiting = waitingIn(project);
    if (options.list) {
      const current = grantedTrust(root).filter(
        (old) => !waiting.some(({ subject }) => subject === old.subject),
      );
      printSection(`Allowed in ${root}:`, current);
    }
    if (!printSection(`Waiting for trust in ${root}:`, waiting)) say(`Nothing waits for trust in ${root}.`);
    if (options.list || waiting.length === 0) return;

    // To run this command is the consent. Scripts count on it, and a pipe that stays open must not hold them up.
    if (options.yes || !process.stdin.isTTY || (await confirm("Allow this to run? [y/N] "))) {
      grantTrust(root, waiting);
      say('Allowed. A change to any of it asks again, and "pylair trust --revoke" takes it back.');
    } else {
      say("Nothing was allowed.");
      process.exitCode = EXIT_DECLINED;
    }
  });

function waitingIn(project: Project): TrustRequest[] {
  const all = [
    ...project.trustRequests(),
    ...lintTrustRequests(project),
    ...formatTrustRequests(project),
    ...apidocTrustRequests(project),
  ];
  // What was found just now replaces what an earlier run noted under the same subject.
  const latest = new Map(all.map((request) => [request.subject, request]));
  const granted = new Set(grantedTrust(project.root).map(({ fingerprint }) => fingerprint));
  return [...latest.values()].filter(({ fingerprint }) => !granted.has(fingerprint));
}

const say = (text: string): void => console.log(printable(text));

/** False if there was nothing to print. */
function printSection(title: string, requests: readonly TrustRequest[]): boolean {
  const items = requests.map(
    ({ subject, detail }) => `  ${subject}\n${detail.trim().replace(/^/gm, "      ")}`,
  );
  if (items.length > 0) say([title, ...items].join("\n"));
  return items.length > 0;
}

function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  return new Promise((resolve) => {
    terminal.on("close", () => resolve(false));
    terminal.question(question, (answer) => {
      resolve(/^y(es)?$/i.test(answer.trim()));
      terminal.close();
    });
  });
}
