import { identifier } from "./setting.ts";

export const codeAction = {
  nameExtractVariable: identifier("extracted", "The name that an extracted variable gets."),
  nameExtractFunction: identifier("extracted_function", "The name that an extracted function gets."),
};
