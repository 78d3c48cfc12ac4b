// What is told about a function or a variable that the header lacks.
import { show } from "@offsetof/layout-core/show";
import { bare } from "../dwarf/c-type.ts";
import { type Comparison, differ } from "./comparison.ts";
import type { Exported } from "./exports.ts";
import { concluded, type Finding } from "./findings.ts";
import type { Header } from "./header.ts";
import { nearName } from "./near-name.ts";

/** What the header has under a symbol's name, and the cure. */
function whatIsThere(
  symbol: string,
  wanted: "function" | "variable",
  { macros, declared, words }: Header,
): [string, string] {
  const other = declared.get(symbol);
  const macro = macros.get(symbol);
  const kind = other && (bare(other.type).kind === "function" ? "function" : "variable");
  if (kind && kind !== wanted) return [`a ${kind}`, `put it in the table \`${kind}s\``];
  if (kind === "function") return ["a static function", "no library exports it: wrap it with offsetof import --shim"];
  if (kind) return ["a static variable", "no library exports it"];
  if (macro && !macro.takesArguments && words.has(macro.text) && macro.text !== symbol) {
    return [`a macro for ${macro.text}`, `give symbol: ${JSON.stringify(macro.text)}`];
  }
  if (macro) return ["a macro", `no library exports it: bind what it calls, in ${show(macro.text)}`];
  const absent = `no such ${wanted}`;
  if (wanted === "function" && words.has(`${symbol}W`)) return [absent, `give charset: "unicode" for ${symbol}W`];
  const near = nearName(symbol, words);
  if (near) return [absent, `the header has ${near}: is that meant?`];
  return [absent, "mend its spelling, or add the header or the -D that declares it"];
}

/** It fails, unless it is optional or may be for another header. */
export function absence(
  {
    title,
    isNested,
    optional,
    symbols,
  }: Exported & { readonly optional?: boolean; readonly symbols: readonly string[] },
  wanted: "function" | "variable",
  at: Comparison,
): Finding {
  const suite = `${wanted}s` as const;
  const [inC, cure] = whatIsThere(symbols[0] as string, wanted, at.header);
  const excuse = optional ? "it is optional" : isNested && "its table may be for another header";
  if (excuse) return { suite, name: title, status: "not-run", reason: `${excuse}, and C has ${inC}` };
  differ(at, title, "not in the header", [inC, `the symbol ${symbols.join(" or ")}`], cure);
  return concluded(suite, title, at);
}
