import { Emitter, type Spot } from "@offsetof/layout-core/codec/generate/emitter";
import { lines, Source } from "@offsetof/layout-core/codec/generate/source";
import type { Word } from "../../backend.ts";
import { keepSubnormals } from "../../machine/subnormals.ts";
import { storePointer } from "../../memory/memory.ts";
import { SCRATCH_START, scratchAddress, scratchBytes, scratchWords } from "../../memory/scratch.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import type { Prepared } from "../../signatures/prepared.ts";
import { loadAddress, storeAddress } from "./words.ts";

/** The code for one parameter. */
export interface ArgumentCode {
  readonly locals?: string | undefined;
  /** A test of the argument. If it fails, the careful call is made instead, so the test must have no side effects. */
  readonly test?: string;
  /** Puts the argument in the frame, or in `word`. */
  readonly before?: string | undefined;
  /** `before` may run a getter or a conversion. */
  readonly runsUserCode?: boolean;
  /** Runs last of all before C, if a later argument may have run a getter or a conversion. */
  readonly recheck?: string;
  /** In a direct call: what the backend is passed. */
  readonly word?: readonly [Word, string] | undefined;
  readonly after?: string | undefined;
}

/** Statements that store an address somewhere. */
export interface PointerTarget {
  /** The address of an offset from the frame. */
  toOffset(offset: number): string;
  /** An expression whose value is an address, as a number. */
  toAddress(address: string): string;
}

/** The same for a parameter that is a pointer. */
export interface PointerCode extends PointerTarget {
  readonly code: Pick<ArgumentCode, "locals" | "word">;
  toBigInt(address: string): string;
  /** The address of the Loan in a variable. */
  toLoan(loan: string): string;
  /** Whatever the careful code passes for the argument. */
  readonly carefully: string;
}

/**
 * - `outermost`: where no other call is running, so that every offset and address is a constant.
 * - `nested`: in a callback or a getter.
 */
export type Form = "outermost" | "nested";

/** The call's `Invocation`, which is opened only when something needs the careful code or a scope. */
export const INVOCATION = "(call ??= open(at))";

/** What the parts of one generated call share. In its code, `at` is the frame's offset in scratch. */
export class CallContext {
  readonly source = new Source();
  readonly bytes = this.source.constant(scratchBytes, "bytes");
  readonly emit = new Emitter(this.source, this.bytes, `${INVOCATION}.scope`);
  readonly signature: Prepared;
  /** Scalars go through the backend, not through the frame. */
  readonly isDirect: boolean;
  readonly isOutermost: boolean;
  /** The variables for each Loan that the call may hold, for what it is a loan of, and for its size. */
  readonly loans: { readonly held: string; readonly lender: string; readonly size: string }[] = [];
  /** The parameters whose arguments have passed a test before anything else runs. */
  readonly tested = new Set<Parameter>();
  /** The parameter whose typed array the crossing may have to find, the variable for its Loan, and its alignment. */
  unplaced: { readonly parameter: Parameter; readonly held: string; readonly align: number } | undefined;
  /** A statement for when the call throws. It may use the variable `made`. */
  onFailure: string | undefined;
  /** Bytes of scratch that the call takes. */
  size: number;

  constructor(signature: Prepared, form: Form, isDirect: boolean) {
    this.signature = signature;
    this.isDirect = isDirect;
    this.isOutermost = form === "outermost";
    this.size = signature.size;
  }

  /** The variable that holds a parameter's argument. */
  nameOf({ argument }: Parameter): string {
    return argument < 0 ? "undefined" : `a${argument}`;
  }

  /** The offset of `size` more bytes. */
  reserve(size: number): number {
    const offset = this.size;
    this.size += (size + 16) & ~15;
    return offset;
  }

  addressOf(offset: number): string {
    return this.isOutermost ? `${scratchAddress() + SCRATCH_START + offset}` : `${scratchAddress() + offset} + at`;
  }

  /** The 64-bit integer at an offset in scratch that is a multiple of 8, to be read or assigned. */
  wordAt(accessor: keyof typeof scratchWords, where: string): string {
    return `${this.source.constant(scratchWords[accessor], "words")}[(${where}) >> 3]`;
  }

  /** Stores addresses at each of the offsets in scratch that the expressions `places` give. */
  pointerAt(...places: string[]): PointerTarget {
    const { bytes, source } = this;
    const toAddress = (address: string): string => lines(places.map((where) => storeAddress(bytes, where, address)));
    const toOffset = (offset: number): string => {
      if (!this.isOutermost) return toAddress(this.addressOf(offset));
      const bits = source.constant(asDouble(Number(this.addressOf(offset))), "bits");
      return lines(places.map((where) => `${bytes}.setFloat64(${where}, ${bits}, true);`));
    };
    return { toAddress, toOffset };
  }

  /** Has the careful code put an argument in the frame. */
  sendCarefully(parameter: Parameter): string {
    return `${INVOCATION}.send(${this.source.constant(parameter, "parameter")}, ${this.nameOf(parameter)});`;
  }

  /** Has the careful code update the caller's object, for an argument that the careful code sent. */
  receiveCarefully(parameter: Parameter): string {
    const receive = `call.receive(${this.source.constant(parameter, "parameter")});`;
    return parameter.argument < 0 ? `value = ${receive}` : `if (call !== undefined) ${receive}`;
  }

  /** The ways to pass a pointer for a parameter. Only a `u64` is exact for every address. */
  pointer(parameter: Parameter, word: "pointer" | "u64" = "pointer"): PointerCode {
    const { bytes, isDirect } = this;
    const locations = isDirect
      ? []
      : parameter.moves.flatMap((move) => (move.op === "copy" ? move.location.offset : []));
    // The careful code of an array reads its count at the count's `parameter.at`.
    const places = [...locations, ...(parameter.isLinkedTo ? [parameter.at] : [])].map((offset) => `at + ${offset}`);
    const inFrame = this.pointerAt(...places);
    const local = `w${parameter.index}`;
    const also = (stores: string, address: string): string => lines([stores, isDirect && `${local} = ${address};`]);
    const each = (store: (where: string) => string): string => lines(places.map(store));
    return {
      code: isDirect ? { locals: `let ${local} = 0;`, word: [word, local] } : {},
      toOffset: (offset) => also(inFrame.toOffset(offset), this.addressOf(offset)),
      toAddress: (address) => also(inFrame.toAddress(address), address),
      toBigInt: (address) =>
        also(
          each((where) => `${this.wordAt("BigUint64", where)} = ${address};`),
          address,
        ),
      toLoan: (loan) =>
        also(
          each(
            (where) =>
              `${bytes}.setInt32(${where}, ${loan}.low, true); ${bytes}.setInt32(${where} + 4, ${loan}.high, true);`,
          ),
          `${loan}.address`,
        ),
      carefully: `{ ${also(this.sendCarefully(parameter), this.#sentWord(parameter, word))} }`,
    };
  }

  /** Has the careful code send an argument of a direct call, and takes its word from where that left it. */
  carefulWord(parameter: Parameter, word: Word): Pick<ArgumentCode, "locals" | "before" | "word"> {
    const local = `w${parameter.index}`;
    const before = `${this.sendCarefully(parameter)} ${local} = ${this.#sentWord(parameter, word)};`;
    return { locals: `let ${local} = 0;`, before, word: [word, local] };
  }

  /** Has the careful code look again at a buffer that it sent. */
  resendIfChanged(parameter: Parameter, { word }: ArgumentCode): string {
    const reload = word ? `${word[1]} = ${this.#sentWord(parameter, word[0])};` : "";
    return `if (call.resendIfChanged(${this.source.constant(parameter, "parameter")})) { ${reload} }`;
  }

  /** An expression for the word that the careful code has put in the frame. */
  #sentWord({ at }: Parameter, word: Word): string {
    if (word === "u64") return this.wordAt("BigUint64", `at + ${at}`);
    if (word === "pointer") return loadAddress(this.bytes, `at + ${at}`);
    const accessor = { i: "Int", u: "Uint", f: "Float" }[word[0] as "i" | "u" | "f"] + word.slice(1);
    return `${this.bytes}.get${word === "i64" ? "Big" : ""}${accessor}(at + ${at}, true)`;
  }
}

const cell = new DataView(new ArrayBuffer(8));

/**
 * The double that has the bits of a number below 2^53, so that one store writes it. No such bits spell a NaN. It must
 * not become a literal: engines parse those late, and would make it zero if C had turned subnormal numbers off by then.
 */
export function asDouble(bits: number): number {
  keepSubnormals();
  storePointer(cell, 0, bits);
  return cell.getFloat64(0, true);
}

export const spotAt = (offset: number, path: string): Spot => ({ base: "at", offset, path });
