import { type Definition, hasDecorator, overloadsBefore } from "@pylair/inference";
import { kindOf } from "../declarations.ts";

export const escapeSnippet = (text: string): string => text.replace(/[\\$}]/g, "\\$&");

/** A call with a placeholder for each required argument. It goes by the `def` alone, and infers nothing. */
export function callSnippet(label: string, definition: Definition, isOnClass: boolean): string | undefined {
  if (definition.kind !== "function" || kindOf(definition) === "property") return undefined;
  const node = definition.definition;
  const isMethod = definition.scope.kind === "class" && !hasDecorator(node, "staticmethod");
  const isBound = isMethod && (!isOnClass || hasDecorator(node, "classmethod"));
  const parameters = node.parameters.slice(
    isBound && node.parameters[0]?.category !== "var-positional" ? 1 : 0,
  );
  if (overloadsBefore(definition).length > 1) return `${label}($0)`;
  if (parameters.length === 0) return `${label}()$0`;
  const placeholders = parameters
    .filter((parameter) => !parameter.default && !parameter.category.startsWith("var-"))
    .map(
      ({ name: { id }, category }, index) =>
        `${category === "keyword-only" ? `${id}=` : ""}\${${index + 1}:${id}}`,
    );
  return placeholders.length > 0 ? `${label}(${placeholders.join(", ")})$0` : `${label}($0)`;
}
