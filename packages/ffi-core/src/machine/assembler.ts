// The few instructions that our routines need, in a form that is the same for x86-64 and AArch64.

/** A register, by the architecture's own number. */
export type Register = number;

export interface Registers {
  /** The integer argument registers, in the order of a call plan's `gpr`. */
  readonly args: readonly [Register, Register, Register, Register, ...Register[]];
  /** How many of `args` carry ordinary arguments. On AArch64 the one after them carries only a hidden result pointer. */
  readonly argumentCount: number;
  readonly results: readonly [Register, Register];
  /** Caller-saved registers that carry no argument. On x86-64 the first is `rax`. */
  readonly temporaries: readonly [Register, Register];
  /** Callee-saved registers that a routine may use: `routine` saves them and `leave` restores them. */
  readonly saved: readonly [Register, Register];
  /** The other callee-saved registers, except the frame pointer. Our routines never change them. */
  readonly otherSaved: readonly Register[];
  readonly savedVectors: readonly number[];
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

/** What a register is tested for. All 64 bits count. */
export type Condition = "zero" | "nonzero" | "negative";

/** What ends a search through text: a 16-bit zero, or a byte that is zero or over 127. */
export type Stop = "zeroUnit" | "nonAscii";

/** Where a routine with a stack frame lies, as offsets in the code. */
export interface Extent {
  readonly start: number;
  readonly end: number;
  readonly epilogues: readonly number[];
}

/** The x87 register stack, in which System V returns a `long double`. */
export interface X87 {
  pop(base: Register, offset: number): void;
  push(base: Register, offset: number): void;
}

export abstract class Assembler {
  abstract readonly registers: Registers;
  abstract readonly x87: X87 | undefined;
  protected readonly code: number[] = [];
  protected readonly jumps: Jump[] = [];
  readonly #labels = new Map<string, number>();
  readonly #extents: Extent[] = [];
  #epilogues: number[] = [];
  #unnamed = 0;

  protected abstract prologue(locals: number): void;
  protected abstract epilogue(jumpTo: Register | undefined): void;
  protected abstract return(): void;
  /** For Windows' unwinder: a routine's unwind data, and its entry in the function table, which points to that data. */
  protected abstract unwindRecord(extent: Extent): void;
  protected abstract functionEntry(extent: Extent, record: number): void;
  /** After unwinding: restores an outer routine's frame pointer, given the stack pointer that its prologue left. */
  abstract resume(locals: number): void;
  /** The address of the first stack argument that this routine was called with. */
  abstract incomingArguments(to: Register): void;
  /** The frame pointer that this routine was called with. */
  abstract callerFrame(to: Register): void;
  /** On Windows: the address of the thread's `TEB`. */
  abstract threadBlock(to: Register): void;
  /** Clears the flush-to-zero flags. It uses four bytes at the stack pointer. */
  abstract stopFlushingSubnormals(): void;
  abstract set(to: Register, value: number): void;
  /** `to = from + offset`. Either may be the stack pointer. */
  abstract move(to: Register, from: Register, offset?: number): void;
  abstract combine(operation: "add" | "sub" | "and", to: Register, operand: Register): void;
  /** A logical shift: to the left, or to the right if `bits` is negative. */
  abstract shift(to: Register, from: Register, bits: number): void;
  /**
   * Narrows 16 UTF-16 units at `from` to 16 bytes at `to`. A unit that is not ASCII becomes a stop. It uses vectors 0
   * and 1.
   */
  abstract narrow(to: Register, from: Register): void;
  /**
   * Makes `to` nonzero if the `size` bytes at `base` have a stop. For 64 bytes, `base` must be aligned. It uses vectors
   * 0 to 2.
   */
  abstract findStops(stop: Stop, size: 16 | 64, to: Register, base: Register): void;
  /** Turns what `findStops` gave for 16 bytes into the offset of the first stop. */
  abstract firstStop(found: Register): void;
  /** Fewer than eight bytes are extended with zeros. */
  abstract load(size: 1 | 2 | 4 | 8, to: Register, base: Register, offset: number): void;
  abstract store(size: 1 | 2 | 4 | 8, base: Register, offset: number, from: Register): void;
  abstract loadVector(index: number, base: Register, offset: number): void;
  abstract storeVector(base: Register, offset: number, index: number): void;
  abstract call(to: Register | string): void;
  abstract jump(to: Register | string): void;
  abstract jumpIf(condition: Condition, register: Register, label: string): void;
  /** It compares without a sign, and `bound` is below 2 ** 31. */
  abstract jumpIfBelow(register: Register, bound: number, label: string): void;

  /** A routine with `locals` bytes, a multiple of 16, that start `homeSpace` above the stack pointer. */
  routine(name: string, locals: number, body: () => void): void {
    const start = this.code.length;
    this.#epilogues = [];
    this.label(name);
    this.prologue(locals);
    body();
    this.leave();
    this.#extents.push({ start, end: this.code.length, epilogues: this.#epilogues });
  }

  /** A routine that calls nothing, and changes neither the stack pointer nor a saved register. It needs no frame. */
  leaf(name: string, body: () => void): void {
    this.label(name);
    body();
    this.return();
  }

  /** Leaves a routine, whatever its stack pointer is by now: by returning, or by a tail call to `jumpTo`. */
  leave(jumpTo?: Register): void {
    this.#epilogues.push(this.code.length);
    this.epilogue(jumpTo);
  }

  /** Code that runs only if a register is zero, or only if it is not. */
  when(condition: "zero" | "nonzero", register: Register, body: () => void): void {
    const end = `skip ${this.#unnamed++}`;
    this.jumpIf(condition === "zero" ? "nonzero" : "zero", register, end);
    body();
    this.label(end);
  }

  /** Appends the bytes of an instruction that only one architecture has. */
  raw(...bytes: number[]): void {
    this.code.push(...bytes);
  }

  /** Pads the code up to an offset. */
  padTo(offset: number): void {
    if (this.code.length > offset) throw new Error(`the code is already past the offset ${offset}`);
    while (this.code.length < offset) this.code.push(0);
  }

  /** Appends Windows' unwind data for all routines, and says where its table is. */
  functionTable(): { offset: number; count: number } {
    this.padTo(Math.ceil(this.code.length / 4) * 4);
    const records = this.#extents.map((extent) => {
      const offset = this.code.length;
      this.unwindRecord(extent);
      return offset;
    });
    const offset = this.code.length;
    for (const [index, extent] of this.#extents.entries()) this.functionEntry(extent, records[index] as number);
    return { offset, count: records.length };
  }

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
