// Parameters that are declared as arrays, as in `int pipe(int fds[2])`. Debug information has only the pointer that
// each becomes, so the length is taken from the preprocessed text, and the compiler works it out.
import { bare } from "../dwarf/c-type.ts";
import type { Comparison } from "./comparison.ts";
import type { Header } from "./header.ts";

const tokens = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[{}]|([\w$]+)\s*\)?\s*\(/g;

/** For each name that a parenthesis follows outside any braces: where the lists start. */
function listsIn(text: string): Map<string, number[]> {
  const lists = new Map<string, number[]>();
  let depth = 0;
  for (const { 0: token, 1: name, index } of text.matchAll(tokens)) {
    if (token === "{" || token === "}") depth += token === "{" ? 1 : -1;
    else if (name && depth === 0 && !name.startsWith("__attribute")) {
      if (!lists.has(name)) lists.set(name, []);
      lists.get(name)?.push(index + token.length);
    }
  }
  return lists;
}

/** The items of the list that starts at `start`. */
export function itemsAt(text: string, start: number): string[] {
  const items = [""];
  for (let at = start, parentheses = 0; at < text.length; at++) {
    const character = text[at] as string;
    if (character === ")" && parentheses === 0) break;
    if (character === "," && parentheses === 0) items.push("");
    else items[items.length - 1] += character;
    if (character === "(" || character === ")") parentheses += character === "(" ? 1 : -1;
  }
  return items;
}

function lengthOf(parameter: string, at: Comparison): number | undefined {
  const [, head = "", bound] = /^([^[]*)(?:\[([^\]]*)\])?/.exec(parameter) ?? [];
  // A star in parentheses makes a pointer to a function or to the array, which debug information does describe.
  if (/\(\s*\*/.test(head)) return undefined;
  if (bound === undefined) {
    const types = head.includes("*") ? [] : (head.match(/[\w$]+/g) ?? []).map((word) => at.header.types.get(word)?.());
    const type = types.find((it) => it !== undefined);
    const inC = type && bare(type);
    return inC?.kind === "array" && !inC.vector ? inC.length : undefined;
  }
  const expression = bound.replace(/\b(?:static|const|volatile|_*restrict_*|_Nonnull|_Nullable)\b/g, "").trim();
  if (expression === "" || expression === "*") return undefined;
  const length = /^[1-9]\d*$/.test(expression) ? expression : at.measures.ask(expression);
  return length === undefined ? undefined : Number(length);
}

const indexes = new WeakMap<Header, Map<string, number[]>>();

/** The text of the parameters, in each declaration of a function. */
export function parameterLists(name: string, header: Header): string[][] {
  const lists = indexes.get(header) ?? listsIn(header.text);
  indexes.set(header, lists);
  return (lists.get(name) ?? []).map((start) => itemsAt(header.text, start).filter((item) => item.trim() !== "..."));
}

/** How many elements a function's declarations promise behind one of its `count` parameters, if they say. */
export function declaredLength(name: string, index: number, count: number, at: Comparison): number | undefined {
  return parameterLists(name, at.header)
    .map((items) => (items.length === count ? lengthOf(items[index] ?? "", at) : undefined))
    .find((length) => length !== undefined);
}
