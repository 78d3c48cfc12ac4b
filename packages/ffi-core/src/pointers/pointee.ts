// What a `c.ptr`, `c.out` or `c.inout` points to: lending memory in place, making a copy, and reading it back.
import { formOf } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Linked } from "@offsetof/layout-core/codec/codec";
import { linkedCount } from "@offsetof/layout-core/codec/counts";
import { Fault } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { Length, Type } from "@offsetof/layout-core/types/model";
import { linkIn, peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { type Found, find } from "../memory/foreign.ts";
import { borrow, isA, type Lendable } from "../memory/loan.ts";
import type { Scope } from "../memory/scope.ts";
import { expectFittingBlock } from "./element-forms.ts";
import type { Linker } from "./linker.ts";
import { isOverlapped, overlappedCodec } from "./overlapped.ts";

/** Refuses to read an array of which nothing tells the length. */
export function expectLength(type: Type, target: Target): void {
  const stored = storageOf(type, target);
  if ((stored.kind === "array" || stored.kind === "bytes") && stored.length === undefined) {
    throw new Fault("nothing tells how many elements there are: give the array a length, or use c.address");
  }
}

export class Pointee {
  readonly type: Type;
  readonly linker: Linker;
  readonly codec: Codec;
  readonly align: number;
  /** Records and arrays are updated in place. Undefined for any other value, which is replaced. */
  readonly holder: "record" | "array" | undefined;
  readonly isBytes: boolean;
  readonly isOverlapped: boolean;
  /** For an array, bytes or text. */
  readonly run: { readonly length: Length; readonly stride: number } | undefined;
  /** Whether it is an array, bytes or text whose length is in a member or a parameter. */
  readonly isCounted: boolean;

  constructor(type: Type, linker: Linker) {
    const { target } = linker;
    const stored = storageOf(type, target);
    if (stored.kind === "void") throw new Fault("a pointer to void is c.address");
    if (stored.kind === "opaque") throw new Fault(`${stored.name} has no value to copy: point to it with c.pointer`);
    const { kind } = peel(type, target, ["typedef", "tagged"]);
    this.type = type;
    this.isBytes = kind === "bytes";
    this.linker = linker;
    this.isOverlapped = isOverlapped(stored);
    this.codec = this.isOverlapped ? overlappedCodec(linker.codecOf(type)) : linker.codecOf(type);
    this.align = extentOf(type, target).align;
    this.holder =
      kind === "struct" || kind === "union" ? "record" : kind === "array" || kind === "bytes" ? "array" : undefined;
    if (stored.kind === "array") this.run = { length: stored.length, stride: extentOf(stored.element, target).size };
    else if (stored.kind === "chars") this.run = { length: stored.length, stride: unitSizeOf(stored.encoding, target) };
    else this.run = stored.kind === "bytes" ? { length: stored.length, stride: 1 } : undefined;
    this.isCounted = linkIn(this.run?.length) !== undefined;
  }

  get isText(): boolean {
    return this.run !== undefined && !this.holder;
  }

  /** Whether a value is memory that already has the C form. */
  isInPlace(value: unknown): value is Lendable | ArrayBufferView {
    if (typeof value !== "object") return false;
    return ArrayBuffer.isView(value) ? this.codec.forms.includes(formOf(value) ?? "") : isA("Block", value);
  }

  /**
   * The address of a Block or a typed array, after checking that it is large enough. `isRead`: C will read its
   * contents.
   */
  lend(value: Lendable | ArrayBufferView, scope: Scope, linked: Linked, isRead: boolean): number {
    const lent = borrow(value, scope, isRead);
    const { address, size } = lent;
    expectFittingBlock(value, lent, this.type, this.linker.target);
    if (size === Infinity) return address;
    const { codec, run } = this;
    // For text that C reads, a count of -1 means that it ends at its NUL.
    const isCounted = this.isCounted && !(isRead && this.isText && Number(linked) === -1);
    const needed = isCounted ? this.bytesFor(linked) : codec.size;
    if (needed > size) {
      const count =
        run && isCounted ? `the count is ${Number(linked) > 2 ** 53 ? linked : linkedCount(run, linked)}, so ` : "";
      throw new Fault(`${count}the buffer is too short: it has ${size} bytes, and needs ${needed}`, RangeError);
    }
    if (size > 0 && address % this.align !== 0) throw new Fault(`the buffer is not aligned to ${this.align} bytes`);
    // C will look for a terminator or trust a count that lies in the memory itself.
    if (isRead && !isCounted && codec.flexible && !codec.flexible.open)
      find(this.linker.space, codec, address, size, linked);
    return address;
  }

  /** The fewest bytes that memory must have to hold the pointee, given its count. */
  bytesFor(linked: Linked): number {
    const { run } = this;
    return run && this.isCounted ? linkedCount(run, linked) * run.stride : this.codec.size;
  }

  /** The count or tag that a value implies, such as an array's length. */
  implied(value: unknown): Linked {
    if (value === null) return this.run ? 0 : undefined;
    if (!this.run || !this.isInPlace(value)) return this.codec.dependence?.implied(value);
    const size = ArrayBuffer.isView(value) ? value.byteLength : (value as unknown as { size: number }).size;
    return linkIn(this.run.length)?.unit ? size : Math.floor(size / this.run.stride);
  }

  /** The value at an address, for reading, as far as the scope knows its memory to reach. */
  find(address: number, scope: Scope, linked: Linked): Found {
    const { codec, linker } = this;
    const size = scope.regionAt(address)?.size;
    const room = codec.flexible && size !== Infinity ? size : undefined;
    if (room === undefined && codec.flexible?.open) expectLength(this.type, linker.target);
    return find(linker.space, codec, address, room, linked);
  }
}
