import { backend } from "../backend.ts";

/**
 * A few numbers that JavaScript and our machine code share, at byte offsets. This is not a `DataView`: the functions
 * that load and store pointers already see many classes of `DataView`, and an engine then stops inlining their
 * accesses.
 */
export class Cells {
  readonly words: Uint32Array;

  constructor(size: number) {
    this.words = new Uint32Array(new ArrayBuffer(size));
  }

  get address(): number {
    return backend.addressOf(this.words);
  }

  get(at: number): number {
    return this.words[at >> 2] as number;
  }

  set(at: number, value: number): void {
    this.words[at >> 2] = value;
  }

  getPointer(at: number): number {
    return this.get(at) + this.get(at + 4) * 4294967296;
  }

  setPointer(at: number, address: number): void {
    this.set(at, address);
    this.set(at + 4, address / 4294967296);
  }
}
