import { choice, flag, texts } from "./setting.ts";

const hiding = (what: string) => ({
  all: flag(false, `Show no hover for ${what}.`),
  names: texts([], `Show no hover for ${what} with these names.`),
  fullNames: texts([], `Show no hover for ${what} with these dotted names.`),
});

export const hover = {
  enable: flag(true, "Show the signature and documentation of the name under the cursor."),
  signature: choice(
    ["inline", "block"],
    "block",
    "How a signature of one line is set in Markdown: as inline code, or as a block that the editor can highlight.",
  ),
  disable: {
    class: hiding("classes"),
    function: hiding("functions"),
    instance: hiding("instances"),
    keyword: hiding("keywords"),
    module: hiding("modules"),
    param: hiding("parameters"),
    property: hiding("properties"),
    statement: hiding("variables"),
  },
};
