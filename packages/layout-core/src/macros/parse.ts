// Reads a macro as `offsetof import` writes it: a #define line in which nothing is left to expand or to look up.
import { Fault } from "../fault.ts";
import { limits } from "../limits.ts";
import { type Arithmetic, isArithmetic } from "./arithmetic.ts";

/** `void *` is any pointer, and `char *` a string literal. Only a function can do anything with a `record`. */
export type ValueType = Arithmetic | "void" | "void *" | "char *" | "record";

export type Expression =
  | { readonly kind: "literal"; readonly type: ValueType; readonly value: number | bigint | string }
  | { readonly kind: "parameter"; readonly index: number }
  | { readonly kind: "cast"; readonly type: ValueType; readonly operands: readonly [Expression] }
  /** It has one, two or, for `?`, three operands. */
  | { readonly kind: "operator"; readonly operator: string; readonly operands: readonly Expression[] }
  | { readonly kind: "call"; readonly callee: string; readonly operands: readonly Expression[] };

export interface MacroDefinition {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: Expression;
}

const token =
  /(?:L|u8?|U)?(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|\.?\d(?:[eEpP][-+]|[\w.])*|[\w$\u0080-\uffff]+|\.\.\.|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S/gs;

/** The words, literals and operators of a line of C. */
export const tokensIn = (text: string): string[] => text.match(token) ?? [];

const precedences = new Map(
  [",", "?", "||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((level, index) =>
    level.split(" ").map((operator) => [operator, index] as const),
  ),
);
const [ANY, NO_COMMA, UNARY] = [0, 1, 12];

/** A number's type follows from its suffix: `u`, `ll`, `ull` or `f`. Without one it is an `int` or a `double`. */
function literalOf(text: string): Expression | undefined {
  if (text.startsWith('"')) return { kind: "literal", type: "char *", value: JSON.parse(text) };
  const [, digits, suffix = ""] = /^(0x[\da-f]+|0|[1-9]\d*)(u?(?:ll)?)$/i.exec(text) ?? [];
  if (digits === undefined) {
    const [, real, isFloat] = /^((?:\d+\.\d*|\.\d+|\d+(?=e))(?:e[-+]?\d+)?)(f?)$/i.exec(text) ?? [];
    if (real === undefined) return undefined;
    return { kind: "literal", type: isFloat ? "float" : "double", value: isFloat ? Math.fround(+real) : +real };
  }
  const types = { "": ["int", 31n], u: ["unsigned", 32n], ll: ["int64_t", 63n], ull: ["uint64_t", 64n] } as const;
  const [type, bits] = types[suffix.toLowerCase() as keyof typeof types];
  if (BigInt(digits) >> bits) throw new Fault(`${text} is too large for ${type}: give it a suffix such as ull`);
  return { kind: "literal", type, value: bits > 32n ? BigInt(digits) : Number(digits) };
}

function refusalOf(word: string | undefined): Fault {
  if (word === undefined) return new Fault("it is not a whole expression");
  if (/^(?:->|\.|\[|\*)$/.test(word)) return new Fault(`it reads memory, with ${word}`);
  if (word === "&") return new Fault("it takes an address");
  if (/=$|^\+\+$|^--$/.test(word)) return new Fault(`it assigns, with ${word}`);
  return new Fault(`it is not an expression of numbers and calls, at ${word}`);
}

class Parser {
  readonly #words: readonly string[];
  readonly #parameters: readonly string[];
  #at = 0;
  #depth = 0;

  constructor(words: readonly string[], parameters: readonly string[]) {
    this.#words = words;
    this.#parameters = parameters;
  }

  whole(): Expression {
    const body = this.#expression(ANY);
    this.#expect(undefined);
    return body;
  }

  #take(word: string | undefined): boolean {
    if (this.#words[this.#at] !== word) return false;
    this.#at++;
    return true;
  }

  #expect(word: string | undefined): void {
    if (!this.#take(word)) throw refusalOf(this.#words[this.#at]);
  }

  /** An expression whose operators all have at least this precedence. */
  #expression(least: number): Expression {
    const depth = this.#depth;
    for (let left = this.#operand(); ; ) {
      const operator = this.#words[this.#at] ?? "";
      const precedence = precedences.get(operator) ?? -1;
      if (precedence < least) {
        this.#depth = depth;
        return left;
      }
      this.#at++;
      this.#deepen();
      const middle = operator === "?" ? [this.#enclosed(":")] : [];
      const right = this.#expression(operator === "?" ? precedence : precedence + 1);
      left = { kind: "operator", operator, operands: [left, ...middle, right] };
    }
  }

  #deepen(): void {
    if (++this.#depth > limits.nestingDepth) throw new Fault(`it nests deeper than ${limits.nestingDepth}`, RangeError);
  }

  #enclosed(closing: string): Expression {
    const inner = this.#expression(ANY);
    this.#expect(closing);
    return inner;
  }

  #operand(): Expression {
    this.#deepen();
    const word = this.#words[this.#at++];
    if (word === undefined) throw refusalOf(word);
    if (/^[-+~!]$/.test(word)) return { kind: "operator", operator: word, operands: [this.#expression(UNARY)] };
    if (word === "(") return this.#cast() ?? this.#enclosed(")");
    const index = this.#parameters.indexOf(word);
    if (index >= 0) return { kind: "parameter", index };
    const literal = literalOf(word);
    if (literal) return literal;
    if (!/^[a-z_$\u0080-\uffff]/i.test(word) || !this.#take("(")) throw refusalOf(word);
    const operands: Expression[] = [];
    while (!this.#take(")")) {
      if (operands.length > 0) this.#expect(",");
      operands.push(this.#expression(NO_COMMA));
    }
    return { kind: "call", callee: word, operands };
  }

  #cast(): Expression | undefined {
    const word = this.#words[this.#at] ?? "";
    if (word !== "void" && !isArithmetic(word)) return undefined;
    this.#at++;
    const type = word === "void" && this.#take("*") ? "void *" : word;
    this.#expect(")");
    return { kind: "cast", type, operands: [this.#expression(UNARY)] };
  }
}

/** Reads `NAME(a, b) body`, or `NAME body`. Throws a `Fault` that says what it cannot compute. */
export function parseMacro(definition: string): MacroDefinition {
  const [, name = "", list = "", text = ""] = /^([^\s(]*)(?:\(([^)]*)\))?(.*)$/s.exec(definition) ?? [];
  const parameters = list.match(/[^\s,]+/g) ?? [];
  return { name, parameters, body: new Parser(tokensIn(text), parameters).whole() };
}

/** An expression and all within it, each before its operands. */
export const partsOf = (expression: Expression): Expression[] => [
  expression,
  ...("operands" in expression ? expression.operands.flatMap(partsOf) : []),
];

/** The functions that a macro calls, each once. */
export const calleesOf = ({ body }: MacroDefinition): string[] => [
  ...new Set(partsOf(body).flatMap((part) => (part.kind === "call" ? part.callee : []))),
];
