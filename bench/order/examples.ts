import { join } from "node:path";
import { Program, programOptionsOf } from "@pylair/inference";
import { loadProject, pythonFiles } from "@pylair/project";
import { bandOf, choicesAfter } from "../../packages/ide/src/completion/members.ts";
import { cursorAt } from "../../packages/ide/src/completion/offer.ts";
import { RECEIVERS, SIGNALS } from "../../packages/ide/src/completion/order/signals.ts";
import { python, sample, workspaceOfPackage } from "../servers/setup.ts";
import { erased, sitesIn } from "../servers/sites.ts";

/** One dot of real code, with the names that compete there. The real one is first. */
export interface Example {
  readonly package: string;
  /** An index into `RECEIVERS`. */
  readonly receiver: number;
  /** How many names stand in an earlier band, and so come before it whatever the weights. */
  readonly ahead: number;
  /** For each name, the index and the value of each signal that is not 0, in turn. */
  readonly names: readonly (readonly number[])[];
}

export function examplesIn(name: string, count: number): Example[] {
  console.error(name);
  const { root } = workspaceOfPackage("fit", name);
  const project = loadProject(root, { env: {}, editorOptions: { environment: { python } } });
  const paths = [...pythonFiles(root)];
  const program = new Program({ ...programOptionsOf(project), listProjectFiles: () => paths });
  return sample(sitesIn(join(root, name)), count, 1).flatMap((site): Example | [] => {
    program.open(site.path, erased(site));
    const analysis = program.analyze();
    const file = analysis.file(site.path);
    const cursor = file && cursorAt(analysis, file, site.offset, {});
    const attribute = cursor?.path.findLast((node) => node.kind === "Attribute");
    const found = cursor && attribute && choicesAfter(cursor, attribute.value);
    program.close(site.path);
    const real = found?.choices.find((choice) => choice.name === site.name);
    if (!found || !real) return [];
    const { dot, choices } = found;
    const lead = (choice: typeof real): number =>
      Number(real.member.isGuess) - Number(choice.member.isGuess) || bandOf(real, dot) - bandOf(choice, dot);
    const names = [real, ...choices.filter((choice) => choice !== real && lead(choice) === 0)].map((choice) =>
      Object.values(SIGNALS).flatMap((signal, index) => {
        const value = Number(Number(signal(choice, dot) ?? 0).toFixed(2));
        return value === 0 ? [] : [index, value];
      }),
    );
    const ahead = choices.filter((choice) => lead(choice) > 0).length;
    return { package: name, receiver: RECEIVERS.indexOf(dot.receiver), ahead, names };
  });
}
