// The few instructions that our routines need, in a form that is the same for x86-64 and AArch64.

/** A register, by the architecture's own number. */
export type Register = number;

export interface Registers {
  /** The integer argument registers, in the order of a call plan's `gpr`. */
  readonly args: readonly [Register, Register, Register, Register, ...Register[]];
  readonly results: readonly [Register, Register];
  /** Free to use, and no argument register. On x86-64 the first is `rax`. */
  readonly temporaries: readonly [Register, Register];
  /** They survive calls; `enter` and `leave` look after the caller's values. */
  readonly saved: readonly [Register, Register];
  readonly stack: Register;
  /** Which of `args` holds a hidden result pointer. */
  readonly hiddenResult: number;
  readonly vectorArgs: number;
  readonly vectorResults: number;
  /** Bytes that a caller leaves free below the stack arguments. */
  readonly homeSpace: number;
}

/** A jump whose distance is filled in once all labels are known. */
export interface Jump {
  readonly at: number;
  readonly label: string;
  patch(code: DataView, at: number, distance: number): void;
}

export abstract class Assembler {
  abstract readonly registers: Registers;
  protected readonly code: number[] = [];
  protected readonly jumps: Jump[] = [];
  readonly #labels = new Map<string, number>();

  /** Opens a routine with `locals` bytes, a multiple of 16, that start `homeSpace` above the stack pointer. */
  abstract enter(locals: number): void;
  /** Returns, wherever the stack pointer has been moved to. */
  abstract leave(): void;
  /** The address of the first stack argument that this routine was called with. */
  abstract incomingArguments(to: Register): void;
  abstract set(to: Register, value: number): void;
  /** `to = from + offset`. Either may be the stack pointer. */
  abstract move(to: Register, from: Register, offset?: number): void;
  abstract combine(operation: "add" | "sub" | "and", to: Register, operand: Register): void;
  /** Four bytes are extended with zeros. */
  abstract load(size: 4 | 8, to: Register, base: Register, offset: number): void;
  abstract store(size: 4 | 8, base: Register, offset: number, from: Register): void;
  abstract loadVector(index: number, base: Register, offset: number): void;
  abstract storeVector(base: Register, offset: number, index: number): void;
  abstract call(to: Register | string): void;
  abstract jump(to: Register | string): void;
  abstract jumpIf(condition: "zero" | "nonzero", register: Register, label: string): void;

  label(name: string): void {
    if (this.#labels.has(name)) throw new Error(`the label ${name} is defined twice`);
    this.#labels.set(name, this.code.length);
  }

  offsetOf(label: string): number {
    const offset = this.#labels.get(label);
    if (offset === undefined) throw new Error(`the label ${label} is not defined`);
    return offset;
  }

  finish(): Uint8Array {
    const bytes = Uint8Array.from(this.code);
    const view = new DataView(bytes.buffer);
    for (const { at, label, patch } of this.jumps) patch(view, at, this.offsetOf(label) - at);
    return bytes;
  }

  /** Appends 32 bits, low byte first. */
  protected word(value: number): void {
    this.code.push(value & 0xff, (value >> 8) & 0xff, (value >> 16) & 0xff, value >>> 24);
  }
}
