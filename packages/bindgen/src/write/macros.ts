// Macros that compute, as typed functions.
import type { ComputingMacro } from "../model/bindings.ts";
import { unusable } from "./names.ts";
import { literal } from "./text.ts";

/** One signature, or where a bigint makes the result one, an overload for each place in which it does. */
function signatureOf({ parameters, results: { usual, withBigint } }: ComputingMacro): string {
  const names = parameters.map((name, index) => (unusable.has(name) ? `${name}_${index}` : name));
  const widens = (index: number): boolean => withBigint[index] !== usual;
  const list = (typeAt: (index: number) => string | false): string =>
    `(${names.map((name, index) => `${name}: ${typeAt(index) || "number | bigint"}`).join(", ")})`;
  if (!names.some((_, index) => widens(index))) return `${list(() => false)} => ${usual}`;
  const overloads = [
    ...withBigint.flatMap((result, place) =>
      widens(place) ? `${list((it) => it === place && "bigint")}: ${result}` : [],
    ),
    `${list((index) => widens(index) && "number")}: ${usual}`,
  ];
  return `{ ${overloads.join("; ")} }`;
}

export function macroText(macro: ComputingMacro, typescript: boolean): string {
  return `c.macro${typescript ? `<${signatureOf(macro)}>` : ""}(${literal(macro.definition)})`;
}
