// Macros that stand for a number or a string.
import type { Cursor } from "../clang/api.ts";
import type { Constant, Skipped } from "../model.ts";
import { macroComments } from "./comments.ts";
import { evaluate } from "./evaluate.ts";
import type { Session } from "./session.ts";

/** What would give another module on another day, in another folder or with another clang. */
const unsteady =
  /^__(?:DATE|TIME|TIMESTAMP|FILE|FILE_NAME|BASE_FILE|LINE|COUNTER|INCLUDE_LEVEL|VERSION|GNUC\w*|clang\w*)__$/;
const notConstant = "it does not stand for a constant number or string";

function isBalanced(tokens: readonly string[]): boolean {
  const open: string[] = [];
  for (const token of tokens) {
    if (token === "(" || token === "[") open.push(token === "(" ? ")" : "]");
    else if ((token === ")" || token === "]") && open.pop() !== token) return false;
  }
  return open.length === 0;
}

/** Reads the chosen macros. An empty one, such as an include guard, declares nothing and is passed over. */
export function readMacros(
  session: Session,
  all: ReadonlyMap<string, Cursor>,
  chosen: readonly string[],
): { constants: Constant[]; skipped: Skipped[] } {
  const { clang, unit } = session;
  const bodies = new Map<string, string[]>();
  const bodyOf = (name: string): string[] => {
    const cursor = all.get(name);
    const body = bodies.get(name) ?? (cursor ? clang.tokensOf(unit.address, cursor).slice(1) : []);
    bodies.set(name, body);
    return body;
  };

  // All are evaluated in one parse. One that would swallow its neighbours costs another, or changes their values.
  const objectionTo = (name: string): string | undefined => {
    if (clang.api.clang_Cursor_isMacroFunctionLike(all.get(name) as Cursor)) return "it takes arguments";
    const reached = new Set([name]);
    for (const word of reached) {
      if (unsteady.test(word)) return `it depends on ${word}`;
      if (/^(?:[{};]|<%|%>|_Pragma|__pragma)$/.test(word) || !isBalanced(bodyOf(word))) return notConstant;
      for (const token of bodyOf(word)) reached.add(token);
    }
    return undefined;
  };

  const macros = chosen.filter((name) => bodyOf(name).length > 0).map((name) => ({ name, reason: objectionTo(name) }));
  const candidates = macros.filter(({ reason }) => reason === undefined).map(({ name }) => name);
  const values = new Map(evaluate(session, candidates).map((value, index) => [candidates[index], value]));
  const commentOf = macroComments(clang);
  const [constants, skipped]: [Constant[], Skipped[]] = [[], []];
  for (const { name, reason } of macros) {
    const value = values.get(name);
    const [only = "", ...more] = bodyOf(name);
    const alias = more.length === 0 && /^[a-z_]\w*$/i.test(only) ? `it is another name for ${only}` : undefined;
    if (value !== undefined) constants.push({ name, value, comment: commentOf(all.get(name) as Cursor) });
    else if (only !== name) skipped.push({ kind: "macro", name, reason: reason ?? alias ?? notConstant });
  }
  return { constants, skipped };
}
