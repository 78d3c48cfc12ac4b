// Rewrites an expanded macro in the few words that `c.macro` reads. clang supplies each cast's type and each constant.
import { commonType, isArithmetic, isFloating } from "@offsetof/layout-core/macros/arithmetic";
import { Unsupported } from "../../model/bindings.ts";
import { orReason } from "../../model/unsupported.ts";
import { type Answer, evaluate } from "../evaluate.ts";
import type { Session } from "../session.ts";
import { literalValue } from "../string-literal.ts";
import { isIdentifier } from "../sugar.ts";
import { type Expansion, mentionsParameter, placeholder } from "./definitions.ts";
import { closingOf, simplified, unwrapped } from "./words.ts";

/** A word as it will be written, or what clang must be asked first. */
type Piece = string | { readonly constant: string } | { readonly cast: string };

const typeWord =
  /^(?:void|char|short|int|long|float|double|_Bool|struct|union|enum|_*(?:signed|unsigned|const|volatile|typeof)_*|__int\d+)$/;
const statementWord = /^(?:[{};]|if|else|for|while|do|switch|case|return|goto|break|continue|_*asm_*)$/;
const declarationWord = /^(?:extern|static|typedef|_*inline_*|__attribute(?:__)?|__declspec|_Static_assert)$/;
/** What takes a type, or an expression that is not evaluated. */
const measuringWord = /^(?:sizeof|_Alignof|_*alignof_*|__builtin_(?:offsetof|types_compatible_p))$/;
const isString = (word = ""): boolean => word.endsWith('"') && word.length > 1;

/** Text that is written in several pieces, as one literal. */
function stringAt(words: readonly string[], start: number): [text: string, end: number] {
  let [text, end] = ["", start];
  for (; isString(words[end]); end++) {
    const word = words[end] as string;
    if (mentionsParameter(word)) throw new Unsupported("it turns an argument into text, with #");
    const value = /^(?:u8)?"[ -~]*"$/.test(word) ? literalValue(word) : /^"[^\\]*"$/.test(word) && word.slice(1, -1);
    if (typeof value !== "string" || value.includes("\0")) throw new Unsupported(`it has the literal ${word}`);
    text += value;
  }
  return [text, end];
}

function piecesOf({ words: given, parameters = [] }: Expansion, isTypedef: (name: string) => boolean): Piece[] {
  const words = simplified(given, mentionsParameter);
  if (words.length === 0) throw new Unsupported("it expands to nothing");
  if (words.some((word) => declarationWord.test(word))) throw new Unsupported("it is part of a declaration");
  if (words.some((word) => statementWord.test(word))) throw new Unsupported("it has statements or braces");
  const placeholders = new Set(parameters.map((_, index) => placeholder(index)));
  const isType = (word = ""): boolean => typeWord.test(word) || isTypedef(word);
  const pieces: Piece[] = [];
  for (let at = 0; at < words.length; at++) {
    const [word = "", next] = [words[at], words[at + 1]];
    if (measuringWord.test(word) || (word === "(" && isType(next))) {
      const end = word === "(" || next === "(" ? closingOf(words, word === "(" ? at : at + 1) : at + 1;
      const text = words.slice(at, end + 1).join(" ");
      if (mentionsParameter(text)) throw new Unsupported("it needs the type or the name of an argument");
      pieces.push(text === "( void )" ? "(void)" : word === "(" ? { cast: text } : { constant: text });
      at = end;
    } else if (isString(word)) {
      const [text, end] = stringAt(words, at);
      // Lua writes `"" s` to insist on a literal.
      if (text !== "" || !placeholders.has(words[end] ?? "")) pieces.push(JSON.stringify(text));
      at = end - 1;
    } else if (placeholders.has(word)) pieces.push(word);
    else if (mentionsParameter(word)) throw new Unsupported("it pastes an argument into a name or a number, with ##");
    else if (word === "->" || word === ".") throw new Unsupported(`it reads memory, with ${word}`);
    else if (isType(word)) throw new Unsupported("it is part of a declaration");
    else if (word === "(" && isIdentifier(next ?? "") && words[at + 2] === ")" && words[at + 3] === "(") {
      if (mentionsParameter(next as string)) throw new Unsupported("it takes a type or a function for an argument");
      pieces.push(next as string);
      at += 2;
    } else if (isIdentifier(word)) pieces.push(next === "(" ? word : { constant: word });
    else if (/^(?:0|[1-9]\d{0,8}|0x[\da-f]{1,7})$/i.test(word)) pieces.push(word);
    else pieces.push(/^\.?\d|'$/.test(word) ? { constant: word } : word);
  }
  return pieces;
}

function realLiteral(value: number, suffix: string): string {
  const size = Math.abs(value);
  const digits = Number.isFinite(size) ? `${size}`.replace(/^\d+$/, "$&.0") : `${size > 0 ? 1 : 0}.0${suffix} / 0.0`;
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return sign || !Number.isFinite(size) ? `(${sign}${digits}${suffix})` : digits + suffix;
}

function constantText(question: string, { value, type }: Partial<Answer> = {}): string {
  if (typeof value === "string" && type === "void *") return JSON.stringify(value);
  if (value === undefined || typeof value === "string")
    throw new Unsupported(`it uses ${question}, which is no constant`);
  if (type === "void *") return `(void *)${value ?? 0}ull`;
  if (!type || !isArithmetic(type)) throw new Unsupported(`it computes with the type of ${question}`);
  if (isFloating(type)) return realLiteral(Number(value), type === "float" ? "f" : "");
  const promoted = commonType(type);
  const suffix = { unsigned: "u", int64_t: "ll", uint64_t: "ull" }[promoted as string] ?? "";
  const whole = BigInt(value ?? 0);
  if (whole >= 0n) return (/^0x/i.test(question) ? `0x${whole.toString(16)}` : whole) + suffix;
  const isLeast = whole === (promoted === "int" ? -(2n ** 31n) : -(2n ** 63n));
  return isLeast ? `(-${-whole - 1n}${suffix} - 1)` : `(-${-whole}${suffix})`;
}

/** Words with the spaces that a person would put between them. */
function spaced(words: readonly string[]): string {
  const isCast = (word: string): boolean => /^\([a-z_].*\)$/i.test(word);
  const endsOperand = (word = "("): boolean => /[^-+*/%&|^<>=!~?:,(]$/.test(word) && !isCast(word);
  return words
    .map((word, at) => {
      const before = words[at - 1] ?? "(";
      const isPrefix =
        /^[(!~]$/.test(before) || isCast(before) || (/^[-+]$/.test(before) && !endsOperand(words[at - 2]));
      const isTight =
        (isPrefix && before !== word) || /^[),]$/.test(word) || (word === "(" && !/^[^\w(]+$/.test(before));
      return isTight ? word : ` ${word}`;
    })
    .join("");
}

function definitionOf({ name, parameters }: Expansion, words: readonly string[]): string {
  const taken = new Set(words);
  const names = new Map(
    parameters?.map((given, index) => {
      let free = given;
      while (taken.has(free) || isArithmetic(free) || free === "void") free += "_";
      taken.add(free);
      return [placeholder(index), free];
    }),
  );
  const isRedundant = (at: number): boolean =>
    names.has(words[at] ?? "") && words[at - 1] === "(" && words[at + 1] === ")" && !isIdentifier(words[at - 2] ?? "");
  const body = words.filter((_, at) => !isRedundant(at - 1) && !isRedundant(at + 1)).map((it) => names.get(it) ?? it);
  return `${name}${parameters ? `(${[...names.values()].join(", ")})` : ""} ${spaced(unwrapped(body))}`;
}

/** Each macro's definition for `c.macro`, or why it has none. */
export function normalized(
  macros: readonly Expansion[],
  isTypedef: (name: string) => boolean,
  session: Session,
): (string | Unsupported)[] {
  const drafts = macros.map((macro) => orReason(() => piecesOf(macro, isTypedef)));
  const questionOf = (piece: Exclude<Piece, string>): string => ("cast" in piece ? `${piece.cast} 0` : piece.constant);
  const open = drafts.flatMap((draft) => (Array.isArray(draft) ? draft.filter((it) => typeof it !== "string") : []));
  const questions = [...new Set(open.map(questionOf))];
  const answers = new Map(evaluate(session, questions).map((answer, index) => [questions[index], answer]));
  const wordOf = (piece: Piece): string => {
    if (typeof piece === "string") return piece;
    const answer = answers.get(questionOf(piece));
    if ("constant" in piece) return constantText(piece.constant, answer);
    if (!answer?.type) throw new Unsupported(`it casts to ${piece.cast.slice(2, -2)}`);
    return answer.type === "void *" && session.target.pointerSize === 4 ? "(void *)(unsigned)" : `(${answer.type})`;
  };
  return drafts.map((draft, index) =>
    Array.isArray(draft) ? orReason(() => definitionOf(macros[index] as Expansion, draft.map(wordOf))) : draft,
  );
}
