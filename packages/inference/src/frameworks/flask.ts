import { forwardedKeywords } from "../calls/forwarding.ts";
import { signaturesOf } from "../calls/signatures.ts";
import { attributeOf } from "../classes/attributes.ts";
import { libraryClass } from "../modules/library-class.ts";
import { nameOf } from "../types/names.ts";
import { instanceOf, UNKNOWN } from "../types/type.ts";
import type { Framework } from "./framework.ts";

/** A blueprint keeps the options of a route, and hands them to the application when it is registered. */
export const flask: Framework = {
  packages: ["flask"],
  keywords(ev, { function: callee }) {
    if (!callee || !nameOf(callee)?.endsWith(".Blueprint.add_url_rule")) return [];
    const application = instanceOf(libraryClass(ev, callee.scope.file, "flask.Flask"));
    const [signature] = signaturesOf(ev, attributeOf(ev, application, "add_url_rule") ?? UNKNOWN);
    return signature ? forwardedKeywords(ev, signature) : [];
  },
  contract: (_, { name, scope }) =>
    scope.kind === "module" && /^(create|make)_app$/.test(name)
      ? "The `flask` command looks for this name."
      : undefined,
};
