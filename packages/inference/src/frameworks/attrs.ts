import type { Framework } from "./framework.ts";

export const attrs: Framework = {
  packages: ["attr", "attrs"],
  records: {
    decorator: /^attrs?\.(s|attrs|define|frozen|mutable|dataclass)$/,
    fieldCall: /^attrs?\.(ib|attrib|attr|field)$/,
    parameterName: (field) => field.replace(/^_+/, ""),
  },
};
