import {
  Assembler,
  type Condition,
  type Extent,
  type Register,
  type Registers,
  type Stop,
  type X87,
} from "./assembler.ts";

const [rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, r8, r9, r11, r12] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12] as const;

// rbx and r12 are saved by the callee, and rax and r11 are scratch, under both conventions.
const shared = {
  results: [rax, rdx],
  temporaries: [rax, r11],
  saved: [rbx, r12],
  stack: rsp,
  hiddenResult: 0,
} as const;
const systemV: Registers = {
  ...shared,
  args: [rdi, rsi, rdx, rcx, r8, r9],
  argumentCount: 6,
  otherSaved: [13, 14, 15],
  savedVectors: [],
  vectorArgs: 8,
  vectorResults: 2,
  homeSpace: 0,
};
const windows: Registers = {
  ...shared,
  args: [rcx, rdx, r8, r9],
  argumentCount: 4,
  otherSaved: [rsi, rdi, 13, 14, 15],
  savedVectors: [6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
  vectorArgs: 4,
  vectorResults: 1,
  homeSpace: 32,
};

const operations = { add: 0x01, sub: 0x29, and: 0x21 };
const vectorOperations = { pxor: 0xef, por: 0xeb, pcmpeqb: 0x74, pcmpeqw: 0x75, packuswb: 0x67 };
const conditions = { zero: 0x84, nonzero: 0x85, negative: 0x88 };

export class X64 extends Assembler {
  readonly registers: Registers;
  readonly x87: X87 | undefined;

  constructor(isWindows: boolean) {
    super();
    this.registers = isWindows ? windows : systemV;
    this.x87 = isWindows
      ? undefined
      : {
          pop: (base, offset) => this.#withMemory(4, 0xdb, 7, base, offset), // fstp tbyte
          push: (base, offset) => this.#withMemory(4, 0xdb, 5, base, offset), // fld tbyte
        };
  }

  // Windows' unwinder knows a prologue by its unwind codes, and an epilogue by these very instructions.
  protected prologue(locals: number): void {
    this.code.push(0x55, 0x53, 0x41, 0x54); // push rbp; push rbx; push r12
    this.move(rbp, rsp, 16);
    this.move(rsp, rsp, -(locals + this.registers.homeSpace));
  }

  protected epilogue(jumpTo: Register | undefined): void {
    this.move(rsp, rbp, -16);
    this.code.push(0x41, 0x5c, 0x5b, 0x5d); // pop r12; pop rbx; pop rbp
    if (jumpTo === undefined) this.return();
    else this.#withRegister(8, 0xff, 4, jumpTo); // jmp, whose REX.W marks it as leaving the routine
  }

  protected return(): void {
    this.code.push(0xc3);
  }

  /**
   * `UNWIND_INFO`. Each code is the offset after its instruction, then its register and operation. They are in reverse
   * order.
   */
  protected unwindRecord(): void {
    const [VERSION, PROLOGUE_SIZE, CODES, PUSH, SET_FRAME] = [1, 12, 4, 0, 3];
    this.code.push(VERSION, PROLOGUE_SIZE, CODES, /* rbp is set to rsp + 1 * 16 */ (1 << 4) | rbp);
    this.code.push(PROLOGUE_SIZE, SET_FRAME, 4, (r12 << 4) | PUSH, 2, (rbx << 4) | PUSH, 1, (rbp << 4) | PUSH);
  }

  protected functionEntry({ start, end }: Extent, record: number): void {
    for (const offset of [start, end, record]) this.word(offset);
  }

  resume(locals: number): void {
    this.move(rbp, rsp, locals + this.registers.homeSpace + 16);
  }

  incomingArguments(to: Register): void {
    this.move(to, rbp, 16 + this.registers.homeSpace);
  }

  callerFrame(to: Register): void {
    this.load(8, to, rbp, 0);
  }

  threadBlock(to: Register): void {
    this.code.push(0x65);
    this.#prefix(8, to, 0);
    this.code.push(0x8b, ((to & 7) << 3) | 4, 0x25); // mov to, gs:[0x30]
    this.word(0x30);
  }

  stopFlushingSubnormals(): void {
    const [FLUSH_TO_ZERO, DENORMALS_ARE_ZERO] = [0x8000, 0x40];
    this.#withMemory(4, 0x0fae, 3, rsp, 0); // stmxcsr
    this.#withMemory(4, 0x81, 4, rsp, 0); // and
    this.word(~(FLUSH_TO_ZERO | DENORMALS_ARE_ZERO));
    this.#withMemory(4, 0x0fae, 2, rsp, 0); // ldmxcsr
  }

  set(to: Register, value: number): void {
    this.#prefix(8, 0, to);
    this.code.push(0xb8 | (to & 7));
    this.word(value % 2 ** 32);
    this.word(Math.floor(value / 2 ** 32));
  }

  move(to: Register, from: Register, offset = 0): void {
    if (offset !== 0) this.#withMemory(8, 0x8d, to, from, offset);
    else if (to !== from) this.#withRegister(8, 0x89, from, to);
  }

  combine(operation: keyof typeof operations, to: Register, operand: Register): void {
    this.#withRegister(8, operations[operation], operand, to);
  }

  shift(to: Register, from: Register, bits: number): void {
    this.move(to, from);
    if (bits === 0) return;
    this.#withRegister(8, 0xc1, bits > 0 ? 4 : 5, to); // shl, shr
    this.code.push(Math.abs(bits));
  }

  narrow(to: Register, from: Register): void {
    this.loadVector(0, from, 0);
    this.loadVector(1, from, 16);
    this.#vectors("packuswb", 0, 1);
    this.storeVector(to, 0, 0);
  }

  findStops(stop: Stop, size: 16 | 64, to: Register, base: Register): void {
    this.#markStops(stop, 2, base, 0);
    for (let offset = 16; offset < size; offset += 16) {
      if (stop === "zeroUnit") this.#markAlignedZeros(1, base, offset);
      else this.#markStops(stop, 1, base, offset);
      this.#vectors("por", 2, 1);
    }
    this.code.push(0x66);
    this.#prefix(4, to, 0);
    this.code.push(0x0f, 0xd7, 0xc2 | ((to & 7) << 3)); // pmovmskb to, xmm2
  }

  firstStop(found: Register): void {
    this.code.push(0xf3); // tzcnt, which older processors run as bsf
    this.#prefix(4, found, found);
    this.code.push(0x0f, 0xbc, 0xc0 | ((found & 7) << 3) | (found & 7));
  }

  load(size: 1 | 2 | 4 | 8, to: Register, base: Register, offset: number): void {
    if (size === 1 || size === 2)
      this.#withMemory(4, 0x0fb5 + size, to, base, offset); // movzx
    else this.#withMemory(size, 0x8b, to, base, offset);
  }

  store(size: 1 | 2 | 4 | 8, base: Register, offset: number, from: Register): void {
    if (size === 2) this.code.push(0x66);
    // Without a prefix, these four numbers would mean ah, ch, dh and bh.
    if (size === 1 && from >= rsp && from <= rdi && base < r8) this.code.push(0x40);
    this.#withMemory(size === 8 ? 8 : 4, size === 1 ? 0x88 : 0x89, from, base, offset);
  }

  loadVector(index: number, base: Register, offset: number): void {
    this.#withMemory(4, 0x0f10, index, base, offset);
  }

  storeVector(base: Register, offset: number, index: number): void {
    this.#withMemory(4, 0x0f11, index, base, offset);
  }

  call(to: Register | string): void {
    if (typeof to === "string") this.#toLabel([0xe8], to);
    else this.#withRegister(4, 0xff, 2, to);
  }

  jump(to: Register | string): void {
    if (typeof to === "string") this.#toLabel([0xe9], to);
    else this.#withRegister(4, 0xff, 4, to);
  }

  jumpIf(condition: Condition, register: Register, label: string): void {
    this.#withRegister(8, 0x85, register, register); // test
    this.#toLabel([0x0f, conditions[condition]], label);
  }

  jumpIfBelow(register: Register, bound: number, label: string): void {
    this.#withRegister(8, 0x81, 7, register); // cmp
    this.word(bound);
    this.#toLabel([0x0f, 0x82], label);
  }

  /** Sets the top bit of each byte of a vector that belongs to a stop. */
  #markStops(stop: Stop, marks: number, base: Register, offset: number): void {
    this.loadVector(0, base, offset);
    this.#vectors("pxor", marks, marks);
    this.#vectors(stop === "zeroUnit" ? "pcmpeqw" : "pcmpeqb", marks, 0);
    if (stop === "nonAscii") this.#vectors("por", marks, 0);
  }

  #markAlignedZeros(marks: number, base: Register, offset: number): void {
    this.#vectors("pxor", marks, marks);
    this.code.push(0x66);
    this.#withMemory(4, 0x0f00 | vectorOperations.pcmpeqw, marks, base, offset);
  }

  #vectors(operation: keyof typeof vectorOperations, to: number, from: number): void {
    this.code.push(0x66, 0x0f, vectorOperations[operation], 0xc0 | (to << 3) | from);
  }

  /** The REX prefix, where a 64-bit operand or a high register needs one. */
  #prefix(size: 4 | 8, register: Register, other: Register): void {
    const bits = (size === 8 ? 8 : 0) | ((register >> 3) << 2) | (other >> 3);
    if (bits) this.code.push(0x40 | bits);
  }

  #withRegister(size: 4 | 8, opcode: number, register: Register, other: Register): void {
    this.#prefix(size, register, other);
    this.code.push(opcode, 0xc0 | ((register & 7) << 3) | (other & 7));
  }

  /** `opcode` has one byte or two. */
  #withMemory(size: 4 | 8, opcode: number, register: Register, base: Register, offset: number): void {
    this.#prefix(size, register, base);
    if (opcode > 0xff) this.code.push(opcode >> 8);
    this.code.push(opcode & 0xff, 0x80 | ((register & 7) << 3) | (base & 7));
    // rsp and r12 can be a base only through a SIB byte.
    if ((base & 7) === rsp) this.code.push(0x24);
    this.word(offset);
  }

  #toLabel(opcode: readonly number[], label: string): void {
    this.code.push(...opcode);
    this.jumps.push({
      at: this.code.length,
      label,
      patch: (code, at, distance) => code.setInt32(at, distance - 4, true),
    });
    this.word(0);
  }
}
