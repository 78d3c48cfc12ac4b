import type { Callee } from "../careful.ts";
import type { Callable } from "../function.ts";
import type { Prepared } from "../prepared.ts";

export function generateCall(_signature: Prepared, _callee: Callee, _careful: Callable): Callable | undefined {
  return undefined;
}
