// Lays a call out as its plan says, for harness.c. Every byte that the plan does not name is poison.
import { decode, encode } from "@offsetof/layout-core";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { CallPlan, Place } from "@offsetof/layout-core/plans/plan";
import { promoted } from "@offsetof/layout-core/plans/plan-call";
import type { Target } from "@offsetof/layout-core/targets";
import type { Image } from "../../src/calls/images.ts";

export const heapAddress = 0x5000_0000;
export const registersSize = 208;
const poison = 0xfe;

/** The bytes that travel for an argument: promoted after the `...`, and extended where a register holds them. */
function travelling({ type, bytes }: Image, variadic: boolean, target: Target): Buffer {
  const own = Buffer.from(bytes);
  const scalar = scalarOf(type, target);
  const wide = Buffer.alloc(8);
  if (variadic && scalar?.class === "float" && promoted(type, target) !== type)
    wide.writeDoubleLE(decode(type, own, target));
  else if (scalar && scalar.class !== "float" && scalar.size < 4)
    wide.writeInt32LE(own[scalar.signed ? "readIntLE" : "readUIntLE"](0, scalar.size));
  else return own;
  return wide;
}

const homeOf = ({ convention }: CallPlan): number => (convention === "win-x64" ? 32 : 0);

/** An argument's place. It ends where the plan says that the stack arguments do. */
function slotOf(place: Place, plan: CallPlan, registers: Buffer, stack: Buffer): Buffer {
  if (place.in === "stack") return stack.subarray(homeOf(plan)).subarray(place.offset, plan.stackSize);
  if (place.in === "fpr") return registers.subarray(80 + place.index * 16).subarray(place.skip ?? 0, 16);
  const index = plan.convention === "win-x64" ? [3, 2, 4, 5][place.index] : place.index;
  return registers.subarray(index * 8).subarray(0, 8);
}

/** The request that makes harness.c call function `id`, and how many bytes of heap its reply has. */
export function requestFor(id: number, plan: CallPlan, images: Image[], fixedCount: number, target: Target) {
  const registers = Buffer.alloc(registersSize, poison);
  const stack = Buffer.alloc(homeOf(plan) + plan.stackSize + 64, poison);
  const heap = Buffer.alloc(
    images.reduce((sum, { bytes }) => sum + bytes.length + 256, 0),
    poison,
  );
  let heapUsed = 0;

  const slot = (place: Place): Buffer => slotOf(place, plan, registers, stack);
  function pointTo(size: number, pointer: Place): Buffer {
    const at = heapUsed;
    heapUsed = alignUp(at + size + 1, 128);
    slot(pointer).writeBigUInt64LE(BigInt(heapAddress + at));
    return heap.subarray(at);
  }

  if (plan.result.by === "reference") pointTo(images.at(-1).bytes.length, plan.result.pointer);
  plan.args.forEach((passing, index) => {
    const bytes = travelling(images[index], index >= fixedCount, target);
    if (passing.by === "reference") bytes.copy(pointTo(bytes.length, passing.pointer));
    for (const { offset, size, place } of passing.by === "value" ? passing.pieces : []) {
      const extended = place.in === "gpr" && bytes.length > images[index].bytes.length;
      bytes.copy(slot(place), 0, offset, offset + (extended ? Math.max(size, 4) : size));
    }
  });
  if (plan.convention === "sysv-x64") registers[48] = plan.fprCount;
  const header = Buffer.from(Uint32Array.of(id, stack.length, heapUsed, plan.x87Count).buffer);
  return { request: Buffer.concat([header, registers, stack, heap.subarray(0, heapUsed)]), heapUsed };
}

/** The result, gathered from where the plan says that it is. */
export function resultOf({ result }: CallPlan, size: number, registers: Buffer, heap: Buffer): Uint8Array {
  if (result.by === "reference") return heap.subarray(0, size);
  const bytes = Buffer.alloc(size, poison);
  for (const { offset, size, place } of result.pieces) {
    const at = (place.in === "gpr" ? place.index * 8 : 80 + place.index * 16) + (place.skip ?? 0);
    registers.copy(bytes, offset, at, at + size);
  }
  return bytes;
}

/** The arguments, gathered from where the plan says that a caller has put them. `stack` starts at `address`. */
export function argumentsIn(
  plan: CallPlan,
  images: Image[],
  fixedCount: number,
  registers: Buffer,
  stack: Buffer,
  address: bigint,
  target: Target,
): Uint8Array[] {
  return plan.args.map((passing, index) => {
    const { type, bytes: expected } = images[index];
    const variadic = index >= fixedCount;
    const bytes = Buffer.alloc(Math.max(8, expected.length), poison);
    if (passing.by === "reference") {
      const at = Number(slotOf(passing.pointer, plan, registers, stack).readBigUInt64LE() - address);
      return at >= 0 && at < stack.length ? stack.subarray(at, at + expected.length) : bytes;
    }
    // Of two pieces with the same bytes, a callee reads the first for a fixed argument, else the last.
    for (const { offset, size, place } of variadic ? passing.pieces : [...passing.pieces].reverse()) {
      slotOf(place, plan, registers, stack).copy(bytes, offset, 0, size);
    }
    if (variadic && scalarOf(type, target)?.class === "float" && promoted(type, target) !== type) {
      // Bytes from a wrong place may be too large for the type.
      const double = bytes.readDoubleLE();
      bytes.set(
        encode(
          type,
          Math.abs(double) > (expected.length === 2 ? 65504 : 3.4028234663852886e38) ? Infinity : double,
          target,
        ),
      );
    }
    return bytes;
  });
}
