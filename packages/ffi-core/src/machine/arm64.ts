import { Assembler, type Condition, type Extent, type Register, type Registers, type Stop } from "./assembler.ts";

const fp = 29;
const sp = 31;

const operations = { add: 0x8b000000, sub: 0xcb000000, and: 0x8a000000 };

/** Linux, macOS and Windows agree on all that is here. x18, which two of them reserve, is never written. */
export class Arm64 extends Assembler {
  readonly registers: Registers = {
    args: [0, 1, 2, 3, 4, 5, 6, 7, 8],
    argumentCount: 8,
    results: [0, 1],
    temporaries: [9, 16],
    saved: [19, 20],
    otherSaved: [21, 22, 23, 24, 25, 26, 27, 28],
    savedVectors: [8, 9, 10, 11, 12, 13, 14, 15],
    stack: sp,
    hiddenResult: 8,
    vectorArgs: 8,
    vectorResults: 4,
    homeSpace: 0,
  };
  readonly x87 = undefined;

  protected prologue(locals: number): void {
    this.word(0xa9be7bfd); // stp x29, x30, [sp, #-32]!
    this.word(0xa90153f3); // stp x19, x20, [sp, #16]
    this.move(fp, sp);
    this.move(sp, sp, -locals);
  }

  protected epilogue(jumpTo: Register | undefined): void {
    this.move(sp, fp);
    this.word(0xa94153f3); // ldp x19, x20, [sp, #16]
    this.word(0xa8c27bfd); // ldp x29, x30, [sp], #32
    if (jumpTo === undefined) this.return();
    else this.jump(jumpTo);
  }

  protected return(): void {
    this.word(0xd65f03c0);
  }

  /** An `.xdata` record. An epilogue mirrors the prologue, so all use the same codes. */
  protected unwindRecord({ start, end, epilogues }: Extent): void {
    const CODE_WORDS = 2;
    this.word(((end - start) / 4) | (epilogues.length << 22) | (CODE_WORDS << 27));
    for (const offset of epilogues) this.word((offset - start) / 4);
    this.code.push(0xe1, 0xc8, 0x02, 0x83, 0xe4, 0xe3, 0xe3, 0xe3); // set_fp; save_regp x19, 16; save_fplr_x 32; end; nops
  }

  protected functionEntry({ start }: Extent, record: number): void {
    this.word(start);
    this.word(record);
  }

  resume(locals: number): void {
    this.move(fp, sp, locals);
  }

  incomingArguments(to: Register): void {
    this.move(to, fp, 32);
  }

  callerFrame(to: Register): void {
    this.load(8, to, fp, 0);
  }

  threadBlock(to: Register): void {
    this.move(to, 18);
  }

  stopFlushingSubnormals(): void {
    this.word(0xd53b4409); // mrs x9, fpcr
    this.word(0x9267f929); // and x9, x9, #~(1 << 24)
    this.word(0xd51b4409); // msr fpcr, x9
  }

  set(to: Register, value: number): void {
    for (let part = 0; part < 4; part++) {
      const bits = Math.floor(value / 2 ** (16 * part)) & 0xffff;
      if (part === 0 || bits) this.word((part ? 0xf2800000 : 0xd2800000) | (part << 21) | (bits << 5) | to); // movk, movz
    }
  }

  move(to: Register, from: Register, offset = 0): void {
    if (to === from && offset === 0) return;
    this.word((offset < 0 ? 0xd1000000 : 0x91000000) | (immediate(Math.abs(offset), 1) << 10) | (from << 5) | to);
  }

  combine(operation: keyof typeof operations, to: Register, operand: Register): void {
    this.word(operations[operation] | (operand << 16) | (to << 5) | to);
  }

  shift(to: Register, from: Register, bits: number): void {
    const [rotation, last] = bits > 0 ? [64 - bits, 63 - bits] : [-bits, 63];
    this.word(0xd3400000 | (rotation << 16) | (last << 10) | (from << 5) | to); // ubfm
  }

  narrow(to: Register, from: Register): void {
    this.loadVector(0, from, 0);
    this.loadVector(1, from, 16);
    this.word(0x2e214800); // uqxtn v0.8b, v0.8h
    this.word(0x6e214820); // uqxtn2 v0.16b, v1.8h
    this.storeVector(to, 0, 0);
  }

  findStops(stop: Stop, size: 16 | 64, to: Register, base: Register): void {
    this.#markStops(stop, 0, base, 0);
    for (let offset = 16; offset < size; offset += 16) {
      this.#markStops(stop, 1, base, offset);
      this.word(0x4ea11c00); // orr v0.16b, v0.16b, v1.16b
    }
    this.word(0x0f0c8400); // shrn v0.8b, v0.8h, #4, which leaves four bits for each byte
    this.word(0x9e660000 | to); // fmov
  }

  firstStop(found: Register): void {
    this.word(0xdac00000 | (found << 5) | found); // rbit
    this.word(0xdac01000 | (found << 5) | found); // clz
    this.shift(found, found, -2);
  }

  load(size: 1 | 2 | 4 | 8, to: Register, base: Register, offset: number): void {
    this.#withMemory(0x39400000 | (Math.log2(size) << 30), size, to, base, offset);
  }

  store(size: 1 | 2 | 4 | 8, base: Register, offset: number, from: Register): void {
    this.#withMemory(0x39000000 | (Math.log2(size) << 30), size, from, base, offset);
  }

  loadVector(index: number, base: Register, offset: number): void {
    this.#withMemory(0x3dc00000, 16, index, base, offset);
  }

  storeVector(base: Register, offset: number, index: number): void {
    this.#withMemory(0x3d800000, 16, index, base, offset);
  }

  call(to: Register | string): void {
    if (typeof to === "string") this.#toLabel(0x94000000, to, 26, 0);
    else this.word(0xd63f0000 | (to << 5));
  }

  jump(to: Register | string): void {
    if (typeof to === "string") this.#toLabel(0x14000000, to, 26, 0);
    else this.word(0xd61f0000 | (to << 5));
  }

  jumpIf(condition: Condition, register: Register, label: string): void {
    if (condition === "negative")
      this.#toLabel(0xb7f80000 | register, label, 14, 5); // tbnz, bit 63
    else this.#toLabel((condition === "zero" ? 0xb4000000 : 0xb5000000) | register, label, 19, 5);
  }

  jumpIfBelow(register: Register, bound: number, label: string): void {
    this.set(17, bound);
    this.word(0xeb11001f | (register << 5)); // cmp register, x17
    this.#toLabel(0x54000003, label, 19, 5); // b.lo
  }

  /** Sets every bit of each stop in a vector. */
  #markStops(stop: Stop, marks: number, base: Register, offset: number): void {
    this.loadVector(marks, base, offset);
    this.word((stop === "zeroUnit" ? 0x4e609800 : 0x6e209800) | (marks << 5) | marks); // cmeq .8h, #0; cmle .16b, #0
  }

  #withMemory(opcode: number, size: number, register: Register, base: Register, offset: number): void {
    this.word(opcode | (immediate(offset, size) << 10) | (base << 5) | register);
  }

  /** The distance goes in `width` bits from bit `shift`, counted in instructions. */
  #toLabel(instruction: number, label: string, width: number, shift: number): void {
    const patch = (code: DataView, at: number, distance: number): void =>
      code.setInt32(at, instruction | (((distance / 4) & (2 ** width - 1)) << shift), true);
    this.jumps.push({ at: this.code.length, label, patch });
    this.word(0);
  }
}

/** An offset as the twelve bits that count units of `scale`. */
function immediate(offset: number, scale: number): number {
  const units = offset / scale;
  if (Number.isInteger(units) && units >= 0 && units < 4096) return units;
  throw new RangeError(`the offset ${offset} cannot be encoded`);
}
