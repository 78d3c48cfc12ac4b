// Parameters and results.
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Prototype, Type } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import { bare, type CFunction, type CType, typedefsOf } from "../dwarf/c-type.ts";
import { resized } from "./changed-calls.ts";
import { comparePlans } from "./compare-plan.ts";
import { isRun } from "./compare-run.ts";
import { compareType } from "./compare-type.ts";
import { type Comparison, differ, noOutcome } from "./comparison.ts";
import { counted, kindInC, kindInModule, useInstead } from "./cures.ts";
import { nameInC } from "./type-names.ts";

/** The pointers that a record is passed as, for glibc's transparent unions. Arm's `va_list` is passed as any. */
function pointersFor(type: CType, { target: { pointerSize } }: Comparison): readonly CType[] | undefined {
  const inC = bare(type);
  if (inC.spelling === "struct __va_list") return [];
  const arms = inC.kind === "union" && inC.size === pointerSize ? inC.members.map((arm) => arm.type) : undefined;
  return arms?.every((arm) => bare(arm).kind === "pointer") ? arms : undefined;
}

/** The first member of a transparent union, which is what a call passes. Only such a union takes that member's value. */
function transparentArm(type: CType, at: Comparison): CType | undefined {
  const inC = bare(type);
  const first = inC.kind === "union" ? inC.members[0] : undefined;
  const mayBe = first?.name && ["transparent_union", "__transparent_union__"].some((it) => at.header.words.has(it));
  const name = mayBe && nameInC(type, at.header);
  const takesArm = name && at.measures.ask(`sizeof(((int (*)(${name}))0)(((${name} *)0)->${first.name}))`);
  return takesArm ? first.type : undefined;
}

/** The type that a parameter is compared with. A union passes as its first member does, unless C widens that. */
function passedAs(ours: Type, theirs: CType, at: Comparison): CType {
  const [arm, stored] = [transparentArm(theirs, at), storageOf(ours, at.target)];
  if (!arm || (isPointer(stored) && pointersFor(theirs, at))) return theirs;
  const isWidened = ["integer", "bool"].includes(bare(arm).kind) && arm.size < 4;
  return stored.kind === "union" && !isWidened ? theirs : arm;
}

/** Compares a parameter or a result. Gives false if a pointer stands for a record, and so has no plan to compare. */
function compareValue(ours: Type, theirs: CType, path: string, at: Comparison): boolean {
  const stored = storageOf(ours, at.target);
  const arms = isPointer(stored) ? pointersFor(theirs, at) : undefined;
  if (arms) {
    const fits = (arm: CType): boolean => {
      const trial = { ...at, ...noOutcome(), pairs: new Map() };
      compareType(ours, arm, path, trial);
      return trial.mismatches.length === 0;
    };
    const arm = arms.find(fits) ?? arms[0];
    if (arm) compareType(ours, arm, path, at);
  } else if (isRun(stored)) {
    differ(at, path, "kind", [kindInC(theirs), kindInModule(ours, at.target)], useInstead(theirs, at.target, "value"));
  } else {
    compareType(ours, theirs, path, at, "value");
    if (
      stored.kind === "string" &&
      !stored.prefixed &&
      at.isGiven &&
      typedefsOf(theirs).some(({ spelling }) => spelling === "BSTR")
    )
      differ(at, path, "pointee", ["a BSTR, whose size stands before it", "plain text"], "use BSTR of offsetof/win32");
  }
  return !arms;
}

function compareResult({ args = [], returns }: Prototype, theirs: CType, path: string, at: Comparison): void {
  const inC = bare(theirs);
  if (returns && storageOf(returns, at.target).kind !== "void") {
    compareValue(returns, theirs, path, at);
  } else if (inC.kind !== "void") {
    const hasResult = args
      .map((type) => storageOf(type, at.target))
      .some((it) => it.kind === "pointer" && it.direction === "result" && !it.isStatus);
    // A number in a register can be left there. A record or a long double needs the caller's help.
    const canDrop = ["integer", "bool", "float", "pointer"].includes(inC.kind) && inC.size <= 8;
    if (hasResult && canDrop) at.notes.push("C's own result is dropped: give returns and check to see a failure");
    else differ(at, path, "kind", [kindInC(theirs), "void"], useInstead(theirs, at.target, "value"));
  }
}

function compareConvention(theirs: CFunction, name: string | undefined, path: string, at: Comparison): void {
  const { arch, os } = at.target;
  const attribute = os === "windows" ? "sysv_abi" : "ms_abi";
  const { compiler, words } = at.header;
  // GCC's debug information has no calling conventions.
  const mayHave = compiler.family === "gcc" && (words.has(attribute) || words.has(`__${attribute}__`));
  const type = mayHave && arch === "x86_64" ? (name ?? nameInC(theirs, at.header)) : undefined;
  const has = type !== undefined && at.measures.ask(`__builtin_has_attribute(${type}, __${attribute}__)`) === 1n;
  if (mayHave && type === undefined) at.notes.push(`gcc does not tell whether ${path} has the attribute ${attribute}`);
  // offsetof makes no calls on i686, where __stdcall is everywhere.
  if (arch === "i686" || !(has || theirs.isForeign)) return;
  const cure = "offsetof calls only by the target's usual convention: wrap it in a C function that has that one";
  differ(at, path, "calling convention", ["another", "the target's usual one"], cure);
}

function compareArity({ args = [], variadic }: Prototype, theirs: CFunction, path: string, at: Comparison): void {
  const { parameters } = theirs;
  if (!parameters) {
    at.notes.push("the header does not declare the parameters, so they were not compared");
    for (const [index, type] of args.entries()) {
      const scalar = scalarOf(type, at.target);
      if (scalar?.class === "float" && scalar.size === 4)
        differ(at, `${path} args[${index}]`, "size", ["8 bytes", "4 bytes"], "without a prototype C passes a c.double");
    }
    return;
  }
  if (theirs.variadic !== (variadic !== undefined)) {
    const sides = theirs.variadic ? (["variadic", "fixed"] as const) : (["fixed", "variadic"] as const);
    const cure = theirs.variadic ? "list what is passed for the ... in variadic: [], not in args" : "list all in args";
    differ(at, path, "parameters", sides, cure);
  }
  if (parameters.length !== args.length) {
    const sides = [counted(parameters.length, "parameter"), counted(args.length, "parameter")] as const;
    differ(at, path, "count", sides, `C has ${theirs.spelling}`);
  }
}

/** Compares a function of the header that has this `name`, or without one a function pointer. */
export function comparePrototype(
  ours: Prototype,
  theirs: CFunction,
  path: string,
  at: Comparison,
  name?: string,
): void {
  const before = at.mismatches.length;
  // JavaScript calls a bound function. A function pointer that JavaScript gives is called by C.
  const [toArgs, toResult] = name === undefined ? [false, at.isGiven === true] : [true, false];
  compareConvention(theirs, name, path, at);
  compareArity(ours, theirs, path, at);
  const parameters = theirs.parameters?.map((declared, index) => {
    const type = ours.args?.[index];
    const parameter = type ? passedAs(type, resized(declared, name, index, at), at) : declared;
    const isPlanned = !type || compareValue(type, parameter, `${path} args[${index}]`, { ...at, isGiven: toArgs });
    return isPlanned ? parameter : undefined;
  });
  compareResult(ours, theirs.returns, `${path} result`, { ...at, isGiven: toResult });
  if (at.mismatches.length === before) comparePlans(ours, { parameters, returns: theirs.returns }, path, at);
}
