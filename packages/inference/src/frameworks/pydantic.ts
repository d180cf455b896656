import type { Framework } from "./framework.ts";

/** A model's constructor needs no rule here, since its metaclass is marked with `dataclass_transform`. */
export const pydantic: Framework = {
  packages: ["pydantic"],
  records: {
    decorator: /^pydantic\.dataclasses\.dataclass$/,
    fieldCall: /^pydantic(\.fields)?\.(Field|PrivateAttr)$/,
  },
};
