import { parseDocstring } from "@pylair/docstring";
import { expect, test } from "vitest";
import { toMarkdown } from "../src/index.ts";
import cases from "./fixtures/cases.json" with { type: "json" };
import layouts from "./fixtures/layouts.json" with { type: "json" };
import { render } from "./page.ts";

// The expectations in these cases are model-labelled.
const byTopic = Object.entries(layouts).flatMap(([topic, list]) =>
  list.map((item) => ({ ...item, id: `${topic}: ${item.id}` })),
);

test.each([...cases, ...byTopic])("$id", ({ docstring, expect: wanted }) => {
  const page = render(toMarkdown(docstring));
  for (const text of wanted.text ?? []) expect(page.text).toContain(text);
  for (const text of wanted.notText ?? []) expect(page.prose).not.toContain(text);
  for (const text of wanted.pre ?? []) expect(page.pre.join("\n")).toContain(text);
  for (const code of wanted.code ?? []) expect(page.code).toContain(code);
  for (const link of wanted.links ?? []) expect(page.links).toContain(link);
  for (const tag of wanted.tags ?? []) expect(page.tags).toContain(tag);
  for (const tag of wanted.notTags ?? []) expect(page.tags).not.toContain(tag);

  const model = parseDocstring(docstring);
  if (wanted.params)
    expect(model.parameters.map(({ name, type }) => ({ name, type }))).toEqual(wanted.params);
  if (wanted.returnsType) expect(model.returns.map(({ type }) => type)).toEqual([wanted.returnsType]);
});
