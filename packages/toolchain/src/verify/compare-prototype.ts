// Parameters and results.
import type { Prototype, Type } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import { bare, type CFunction, type CType } from "../dwarf/c-type.ts";
import { compareType } from "./compare-type.ts";
import { type Comparison, differ } from "./comparison.ts";
import { counted, kindInC, useInstead } from "./cures.ts";

/** Records that are passed as one pointer: Arm's `va_list`, and glibc's transparent unions of pointers. */
function travelsAsPointer(type: CType, { target: { pointerSize } }: Comparison): boolean {
  const inC = bare(type);
  if (inC.kind === "union")
    return inC.size === pointerSize && inC.members.every((it) => bare(it.type).kind === "pointer");
  return inC.spelling === "struct __va_list";
}

function compareParameter(ours: Type, theirs: CType, path: string, at: Comparison): void {
  if (!isPointer(storageOf(ours, at.target)) || !travelsAsPointer(theirs, at)) compareType(ours, theirs, path, at);
}

export function comparePrototype(ours: Prototype, theirs: CFunction, path: string, at: Comparison): void {
  const { args = [], returns, variadic } = ours;
  const { parameters } = theirs;
  if (!parameters) {
    at.notes.push("the header does not declare the parameters, so they were not compared");
  } else {
    if (theirs.variadic !== (variadic !== undefined)) {
      const sides = theirs.variadic ? (["variadic", "fixed"] as const) : (["fixed", "variadic"] as const);
      const cure = theirs.variadic
        ? "list what is passed for the ... in variadic: [], not in args"
        : "list all in args";
      differ(at, path, "parameters", sides, cure);
    }
    if (parameters.length !== args.length) {
      const sides = [counted(parameters.length, "parameter"), counted(args.length, "parameter")] as const;
      differ(at, path, "count", sides, `C has ${theirs.spelling}`);
    }
    for (const [index, type] of args.entries()) {
      const parameter = parameters[index];
      if (parameter) compareParameter(type, parameter, `${path} args[${index}]`, at);
    }
  }
  if (returns) compareType(returns, theirs.returns, `${path} result`, at);
  else if (bare(theirs.returns).kind !== "void") {
    differ(at, `${path} result`, "kind", [kindInC(theirs.returns), "void"], useInstead(theirs.returns));
  }
}
