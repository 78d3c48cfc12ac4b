// What makes a call in C differ from the function's prototype. Debug information shows none of it.
import { bare, type CType } from "../dwarf/c-type.ts";
import { itemsAt, parameterLists } from "./array-parameters.ts";
import { type Comparison, differ } from "./comparison.ts";
import type { Macro } from "./header.ts";

/** clang passes one more argument behind such a parameter, and GCC does not. */
export function compareHiddenSizes(name: string, path: string, at: Comparison): void {
  const hasSize = (parameter: string): boolean => /\b_*pass_(?:dynamic_)?object_size_*\s*\(/.test(parameter);
  const index = Math.max(-1, ...parameterLists(name, at.header).map((parameters) => parameters.findIndex(hasSize)));
  if (index < 0) return;
  const cure =
    "whether a size follows depends on the library's compiler: wrap it in a C function without the attribute";
  differ(at, `${path} args[${index}]`, "parameters", ["pass_object_size", "no hidden size"], cure);
}

/** A parameter's type, with the size that a `mode` on the parameter itself gives it. GCC does not tell that of an enum. */
export function resized(type: CType, name: string | undefined, index: number, at: Comparison): CType {
  const inC = bare(type);
  const lists = name !== undefined && inC.kind === "integer" && inC.values ? parameterLists(name, at.header) : [];
  const parameter = lists.map((it) => it[index] ?? "").find((it) => /\b_*mode_*\s*\(/.test(it));
  const size = parameter && at.measures.ask(`sizeof(struct { ${parameter}; })`);
  return size ? { ...inC, size: Number(size) } : type;
}

/** Whether a macro calls the function of its own name with anything but its parameters, each in its place. */
function changesArguments(name: string, { parameters, text }: Macro): boolean {
  const calls = [...text.matchAll(/([\w$]+)\s*\)?\s*\(/g)].filter(([, callee]) => callee === name);
  const wanted = parameters.join();
  // Casts and parentheses leave a value as it is.
  const plain = (argument: string): string => argument.replace(/\([\w\s*]+\)\s*(?=[\w(])|[\s()#]/g, "");
  return calls.some(
    ({ 0: start, index }) =>
      itemsAt(text, index + start.length)
        .map(plain)
        .join() !== wanted,
  );
}

/** C code that calls `name` gets the macro of that name, if there is one. `count` is the binding's number of parameters. */
export function compareHidingMacro(name: string, count: number, at: Comparison): void {
  const macro = at.header.macros.get(name);
  // With another number of parameters the two cannot be confused. Statements may pass a parameter through a variable.
  if (macro?.parameterCount !== count || macro.text.includes("{") || !changesArguments(name, macro)) return;
  const cure = `bind the macro, as offsetof import does, or give symbol: ${JSON.stringify(name)} for the function itself`;
  differ(at, name, "symbol", [`a macro for ${macro.text}`, `the function ${name}`], cure);
}
