// The macros as they are written, and as the preprocessor expands them.
import { tokensIn } from "@offsetof/layout-core/macros/parse";
import type { Cursor } from "../../clang/api.ts";
import { macroComments } from "../comments.ts";
import { evaluate } from "../evaluate.ts";
import type { Session } from "../session.ts";

interface Definition {
  /** Undefined for a macro without parentheses. */
  readonly parameters: readonly string[] | undefined;
  readonly body: readonly string[];
}

/** A macro once the preprocessor is done with it. Its parameters stand in `words` as {@link placeholder}s. */
export interface Expansion {
  readonly name: string;
  readonly parameters: readonly string[] | undefined;
  readonly words: readonly string[];
}

export const placeholder = (index: number): string => `offsetof_parameter${index}_`;
export const mentionsParameter = (word: string): boolean => word.includes("offsetof_parameter");

/** What would give another module on another day, in another folder or with another clang. */
const unsteady =
  /^__(?:DATE|TIME|TIMESTAMP|FILE|FILE_NAME|BASE_FILE|LINE|COUNTER|INCLUDE_LEVEL|VERSION|GNUC\w*|clang\w*)__$|^__(?:has|is)_\w+$/;

function isBalanced(tokens: readonly string[]): boolean {
  const open: string[] = [];
  for (const token of tokens) {
    if (token === "(" || token === "[") open.push(token === "(" ? ")" : "]");
    else if ((token === ")" || token === "]") && open.pop() !== token) return false;
  }
  return open.length === 0;
}

const quoting = ["#define offsetof_quote(...) #__VA_ARGS__", "#define offsetof_text(...) offsetof_quote(__VA_ARGS__)"];

export class Definitions {
  readonly session: Session;
  readonly #cursors: ReadonlyMap<string, Cursor>;
  readonly #read = new Map<string, Definition>();
  readonly #commentOf: (cursor: Cursor) => string;

  constructor(session: Session, cursors: ReadonlyMap<string, Cursor>) {
    this.session = session;
    this.#cursors = cursors;
    this.#commentOf = macroComments(session.clang);
  }

  /** A word that is no macro has an empty body. */
  of(name: string): Definition {
    const cursor = this.#cursors.get(name);
    if (!cursor) return { parameters: undefined, body: [] };
    if (!this.#read.has(name)) this.#read.set(name, this.#definitionAt(cursor));
    return this.#read.get(name) as Definition;
  }

  #definitionAt(cursor: Cursor): Definition {
    const { clang, unit } = this.session;
    // A token that follows a backslash and a line break is spelt with them.
    const words = clang.tokensOf(unit.address, cursor).map((word) => word.replace(/\\[ \t]*(?:\r\n?|\n)/g, ""));
    if (!clang.api.clang_Cursor_isMacroFunctionLike(cursor)) return { parameters: undefined, body: words.slice(1) };
    const end = words.indexOf(")");
    return { parameters: words.slice(2, end).join("").match(/[^,]+/g) ?? [], body: words.slice(end + 1) };
  }

  commentOf(name: string): string {
    return this.#commentOf(this.#cursors.get(name) as Cursor);
  }

  /** The words of a macro, and of all the macros that those name. */
  reachedBy(name: string): Set<string> {
    const reached = new Set([name]);
    for (const word of reached) for (const token of this.of(word).body) reached.add(token);
    return reached;
  }

  /** Why a macro cannot be put to clang. All go in one parse, and one that swallows its neighbours costs another. */
  objectionTo(name: string): string | undefined {
    for (const word of this.reachedBy(name)) {
      if (unsteady.test(word)) return `it depends on ${word}`;
      if (/^(?:<%|%>|_Pragma|__pragma)$/.test(word) || !isBalanced(this.of(word).body)) return "it is no expression";
    }
    return undefined;
  }

  /** The name that a chain of macros such as `#define A B` ends in. */
  renamed(name: string): string {
    const chain = new Set([name]);
    for (const link of chain) {
      const { parameters, body } = this.of(link);
      if (!parameters && body.length === 1) chain.add(body[0] as string);
    }
    return [...chain].at(-1) as string;
  }

  /** Has the preprocessor expand macros, each with these parameters. One that it refuses gives undefined. */
  expand(macros: readonly Omit<Expansion, "words">[]): (Expansion | undefined)[] {
    const uses = macros.map(({ name, parameters }) =>
      parameters ? `offsetof_text(${name}(${parameters.map((_, at) => placeholder(at))}))` : `offsetof_text(${name})`,
    );
    return evaluate(this.session, uses, quoting).map((text, at) =>
      typeof text?.value === "string" ? { ...(macros[at] as Expansion), words: tokensIn(text.value) } : undefined,
    );
  }
}
