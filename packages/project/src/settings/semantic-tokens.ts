import { flag } from "./setting.ts";

export const semanticTokens = {
  enable: flag(true, "Colour names by what they are, where the editor supports it."),
};
