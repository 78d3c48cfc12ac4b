// Finding where text ends, many bytes at a time. No C library has these two searches on every system.
import { PAGE_SIZE } from "@offsetof/layout-core/codec/bytes";
import type { Assembler, Stop } from "./assembler.ts";
import { findWideStops, hasAvx2, leaveWideVectors, WIDE_BLOCK } from "./avx2.ts";

/** The first bytes, up to this many, are searched 16 at a time. Most text is shorter. */
const SHORT = 256;

/** `size_t name(const void *)`: the bytes before the first stop. It reads from no page after the one with the stop. */
function scan(asm: Assembler, name: string, stop: Stop): void {
  const { args, results, temporaries } = asm.registers;
  const [start, next, mask] = args;
  const [, value] = temporaries;
  const unit = stop === "zeroUnit" ? 2 : 1;
  const masked = (bits: number, from: number): number => {
    asm.set(mask, bits);
    asm.combine("and", mask, from);
    return mask;
  };
  const step = (): void => {
    asm.findStops(stop, 16, value, next);
    asm.jumpIf("nonzero", value, `${name}.found`);
    asm.move(next, next, 16);
  };
  const jumpIfShort = (label: string): void => {
    asm.move(value, next);
    asm.combine("sub", value, start);
    asm.jumpIfBelow(value, SHORT, label);
  };
  const skipWideBlocks = (): void => {
    asm.label(`${name}.wide`);
    findWideStops(asm, stop, next);
    asm.move(next, next, WIDE_BLOCK);
    asm.jumpIf("zero", temporaries[0], `${name}.wide`);
    asm.move(next, next, -WIDE_BLOCK);
    leaveWideVectors(asm);
  };
  asm.leaf(name, () => {
    asm.move(next, start);
    asm.jumpIfBelow(masked(PAGE_SIZE - 1, next), PAGE_SIZE - SHORT, `${name}.short`);

    // Near a page's end, one unit at a time where 16 bytes would cross it.
    asm.label(`${name}.careful`);
    asm.jumpIfBelow(masked(PAGE_SIZE - 1, next), PAGE_SIZE - 15, `${name}.inPage`);
    asm.load(unit, value, next, 0);
    asm.jumpIf("zero", value, `${name}.done`);
    if (stop === "nonAscii") asm.jumpIf("nonzero", masked(0x80, value), `${name}.done`);
    asm.move(next, next, unit);
    asm.jump(`${name}.careful`);
    asm.label(`${name}.inPage`);
    step();
    jumpIfShort(`${name}.careful`);
    asm.jump(`${name}.longer`);

    asm.label(`${name}.short`);
    for (let each = 0; each < 4; each++) step();
    jumpIfShort(`${name}.short`);
    asm.label(`${name}.longer`);
    if (unit > 1) asm.jumpIf("nonzero", masked(1, next), `${name}.careful`);

    // Aligned blocks cross no page.
    asm.combine("sub", next, masked(63, next));
    asm.move(next, next, -64);
    asm.label(`${name}.long`);
    asm.move(next, next, 64);
    if (hasAvx2()) asm.when("zero", masked(WIDE_BLOCK - 1, next), skipWideBlocks);
    asm.findStops(stop, 64, value, next);
    asm.jumpIf("zero", value, `${name}.long`);
    asm.move(next, next, -16);
    asm.label(`${name}.near`);
    asm.move(next, next, 16);
    asm.findStops(stop, 16, value, next);
    asm.jumpIf("zero", value, `${name}.near`);

    asm.label(`${name}.found`);
    asm.firstStop(value);
    asm.combine("add", next, value);
    asm.label(`${name}.done`);
    asm.combine("sub", next, start);
    asm.move(results[0], next);
  });
}

/** `asciiSize`, which stops at a NUL or at the first byte that is not ASCII. */
export const asciiScan = (asm: Assembler): void => scan(asm, "asciiSize", "nonAscii");

/** `utf16Size`, which stops at a NUL. */
export const utf16Scan = (asm: Assembler): void => scan(asm, "utf16Size", "zeroUnit");
