import { within } from "../../fault.ts";
import { quote, type Source } from "./source.ts";

/** `code`, with `step` in front of the path of any fault in it, and after that the variable `index` if one is named. */
export function stepping(source: Source, step: string, code: string, index?: string): string {
  const path = index ? `${quote(`${step}[`)} + ${index} + "]"` : quote(step);
  return `try {\n${code}\n} catch (error) { throw ${source.constant(within, "within")}(error, ${path}); }`;
}
