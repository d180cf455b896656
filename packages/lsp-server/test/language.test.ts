/** Whole requests on small projects. The expected values are model-labelled. */
import { expect, test } from "vitest";
import cases from "./fixtures/language.json" with { type: "json" };
import { CURSOR, editor } from "./support.ts";

const checks = {
  async completion(ask, { has, lacks }) {
    const labels = (await ask("completion")).items.map(({ label }) => label);
    expect(labels).toEqual(expect.arrayContaining(has));
    expect(labels.filter((label) => lacks.includes(label))).toEqual([]);
  },
  async hover(ask, { has }) {
    const { contents } = await ask("hover");
    for (const text of has) expect(contents.value).toContain(text);
  },
  async definition(ask, { file, line }, { places }) {
    expect(places(await ask("definition"))[0]?.split(" ")[0]).toBe(`${file}:${line}`);
  },
  async signature(ask, { has, active }) {
    const { signatures, activeSignature } = await ask("signatureHelp");
    const { label, parameters, activeParameter } = signatures[activeSignature];
    for (const text of has) expect(label).toContain(text);
    expect(/\w+/.exec(label.slice(...parameters[activeParameter].label))?.[0]).toBe(active);
  },
  async references(ask, { count }) {
    expect(await ask("references", { context: { includeDeclaration: true } })).toHaveLength(count);
  },
  async rename(ask, { newName, files: wanted }, { edited }, files) {
    expect({ ...files, ...edited(await ask("rename", { newName })) }).toEqual({ ...files, ...wanted });
  },
};

test.for(cases)("$id", async ({ files: marked, request, expect: wanted }) => {
  const [name, text] = Object.entries(marked).find(([, one]) => one.includes(CURSOR));
  const files = { ...marked, [name]: text.replace(CURSOR, "") };
  const actions = await editor(files);
  await checks[request]((method, extra) => actions.ask(method, text, extra, name), wanted, actions, files);
});
