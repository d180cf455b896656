import { hierarchyOf } from "../classes/hierarchy.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Type } from "../types/type.ts";
import { standardClass, standardInstance } from "./standard-types.ts";

/** The instance that a value is at run time: a class is a `type`, a function a `FunctionType`, and so on. */
export function runtimeInstance(ev: Evaluator, type: Type): Type {
  switch (type.kind) {
    case "class":
      return {
        kind: "instance",
        cls: hierarchyOf(ev, type.cls).metaclass ?? standardClass(ev, "type") ?? type.cls,
        args: [],
      };
    case "function":
      return standardInstance(ev, type.receiver ? "types.MethodType" : "types.FunctionType");
    case "callable":
      return standardInstance(ev, "types.FunctionType");
    case "module":
      return standardInstance(ev, "types.ModuleType");
    case "property":
      return standardInstance(ev, "property");
    case "none":
      return standardInstance(ev, "object");
    default:
      return type;
  }
}
