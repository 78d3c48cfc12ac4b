// AVX2, with which x86-64 searches long text faster than with the vectors that every such processor has.
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { hostTarget } from "../system/symbols.ts";
import type { Assembler, Register, Stop } from "./assembler.ts";
import { program } from "./program.ts";

/** The bytes that {@link findWideStops} searches. */
export const WIDE_BLOCK = 256;

const [rax, rcx, rbx, r11] = [0, 1, 3, 11] as const;

/** `bool detect(void)`, as Intel's manual has it: the processor must have AVX2, and the system must save its registers. */
function detect(asm: Assembler): void {
  const ask = (leaf: number, ...instruction: number[]): void => {
    asm.set(rax, leaf);
    asm.set(rcx, 0);
    asm.raw(...instruction);
  };
  const cpuid = (leaf: number): void => ask(leaf, 0x0f, 0xa2);
  const needBits = (register: Register, bits: number): void => {
    asm.set(r11, bits);
    asm.combine("and", register, r11);
    asm.combine("sub", register, r11);
    asm.jumpIf("nonzero", register, "no");
  };
  asm.routine("detect", 0, () => {
    cpuid(0);
    asm.move(rax, rax, -7);
    asm.jumpIf("negative", rax, "no");
    cpuid(1);
    needBits(rcx, /* OSXSAVE, AVX */ 3 << 27);
    ask(0, 0x0f, 0x01, 0xd0); // xgetbv
    needBits(rax, /* xmm, ymm */ 6);
    cpuid(7);
    needBits(rbx, /* AVX2 */ 1 << 5);
    asm.set(rax, 1);
    asm.leave();
    asm.label("no");
    asm.set(rax, 0);
  });
}

export const hasAvx2: () => boolean = once(
  () => hostTarget().arch === "x86_64" && backend.bind(program(detect)("detect"), [], "i32")() === 1,
);

/** Makes the first temporary nonzero if there is a stop in the aligned block at `base`, and zero otherwise. */
export function findWideStops(asm: Assembler, stop: Stop, base: Register): void {
  const least = stop === "zeroUnit" ? /* vpminuw */ 0x3a : /* vpminsb */ 0x38;
  asm.move(rax, base, WIDE_BLOCK / 2);
  asm.raw(0xc5, 0xfd, 0x6f, 0x40, 0x80); // vmovdqa ymm0, [rax - 128]
  for (let offset = -96; offset < 128; offset += 32) asm.raw(0xc4, 0xe2, 0x7d, least, 0x40, offset & 0xff);
  asm.raw(0xc5, 0xf5, 0xef, 0xc9); // vpxor ymm1, ymm1, ymm1
  asm.raw(0xc5, 0xf5, stop === "zeroUnit" ? 0x75 : 0x74, 0xc8); // vpcmpeqw or vpcmpeqb ymm1, ymm1, ymm0
  if (stop === "nonAscii") asm.raw(0xc5, 0xf5, 0xeb, 0xc8); // vpor ymm1, ymm1, ymm0
  asm.raw(0xc5, 0xfd, 0xd7, 0xc1); // vpmovmskb eax, ymm1
}

/** Ends a use of the wide registers, which would otherwise slow the code that follows. */
export const leaveWideVectors = (asm: Assembler): void => asm.raw(0xc5, 0xf8, 0x77); // vzeroupper
