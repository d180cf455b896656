import { count, texts } from "./setting.ts";

export const workspace = {
  exclude: texts([], "Files and folders that are not part of the project, as `.gitignore` patterns."),
  symbols: {
    maxSymbols: count(200, "The most symbols that one search returns. 0 lifts the cap."),
    ignoreFolders: texts([], "Names of folders whose symbols a search leaves out."),
  },
};
