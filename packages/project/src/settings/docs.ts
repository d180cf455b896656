import { choice, flag } from "./setting.ts";

export const docs = {
  markup: choice(
    ["auto", "markdown", "plaintext"],
    "auto",
    "The markup of hovers, completion documentation and signature help. `auto` follows the editor.",
  ),
  runtime: flag(
    true,
    "Import installed packages in a helper process, for docstrings and names that exist only at run time.",
  ),
  style: choice(
    ["auto", "google", "numpy", "sphinx"],
    "auto",
    "The style of docstrings that pylair writes. `auto` follows those already there.",
  ),
};
