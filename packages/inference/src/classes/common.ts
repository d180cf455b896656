import type { ClassDeclaration } from "../binding/declaration.ts";
import { standardClass } from "../evaluation/standard-types.ts";
import type { Evaluator } from "../evaluator.ts";
import { hasMember, lookupOrder, ownMemberNames } from "./members.ts";

/**
 * The classes that a value of unknown type most often turns out to have, commonest first. Some turn up in any
 * program, whatever it imports. Of those, only a few are told by the names that are used on them.
 */
const COMMON_CLASSES = [
  { name: "str", isAnywhere: true, isGuessed: true },
  { name: "dict", isAnywhere: true, isGuessed: true },
  { name: "list", isAnywhere: true, isGuessed: true },
  { name: "set", isAnywhere: true, isGuessed: true },
  { name: "io.TextIOWrapper", isAnywhere: true, isGuessed: true },
  { name: "re.Match", isAnywhere: true, isGuessed: true },
  { name: "re.Pattern", isAnywhere: true, isGuessed: true },
  { name: "bytes", isAnywhere: true, isGuessed: true },
  { name: "datetime.datetime", isGuessed: true },
  { name: "pathlib.Path", isGuessed: true },
  { name: "logging.Logger", isGuessed: true },
  { name: "int", isAnywhere: true },
  { name: "float", isAnywhere: true },
  { name: "type", isAnywhere: true },
  { name: "function", isAnywhere: true },
  { name: "slice", isAnywhere: true },
  { name: "OSError", isAnywhere: true },
  { name: "types.GeneratorType", isAnywhere: true },
];

/** The common classes that may be guessed for a value on which all of these names are used. */
export function commonClassesWith(ev: Evaluator, names: readonly string[]): ClassDeclaration[] {
  return COMMON_CLASSES.filter(({ isGuessed }) => isGuessed)
    .flatMap(({ name }) => standardClass(ev, name) ?? [])
    .filter((cls) => names.every((name) => hasMember(ev, cls, name)));
}

/** Whether values that any program has have this attribute, so that its use says nothing about the project's classes. */
export function isCommonMember(ev: Evaluator, member: string): boolean {
  return COMMON_CLASSES.some(({ name, isAnywhere }) => {
    const cls = isAnywhere ? standardClass(ev, name) : undefined;
    return cls !== undefined && hasMember(ev, cls, member);
  });
}

/** The members of the few classes that a value of unknown type most often has. */
export function commonMemberNames(ev: Evaluator): string[] {
  return COMMON_CLASSES.filter(({ isAnywhere, isGuessed }) => isAnywhere && isGuessed)
    .flatMap(({ name }) => standardClass(ev, name) ?? [])
    .flatMap((cls) => lookupOrder(ev, cls).flatMap(ownMemberNames));
}
