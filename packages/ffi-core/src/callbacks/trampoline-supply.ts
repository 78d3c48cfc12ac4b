// The function pointers that C gets: a few instructions and a TrampolineState each, which stay callable for ever.
import { TRAMPOLINE_SIZE, trampolines } from "../machine/callback-routine.ts";
import { TrampolineState } from "../machine/frame.ts";
import { program } from "../machine/program.ts";
import { allocate } from "../system/heap.ts";

/** So many fill a page of 4 KiB. A batch is never freed, so each worker that has a callback leaves one behind. */
const BATCH = 250;

/** Hands out trampolines by number. It keeps nothing in JavaScript for each, so a closed one costs only its bytes. */
export class TrampolineSupply {
  readonly #batches: { readonly code: number; readonly states: number }[] = [];
  #count = 0;

  /** One that has never been used. It jumps to the routine at `callback`. */
  take(callback: number): number {
    if (this.#count === this.#batches.length * BATCH) {
      const states = allocate(BATCH * TrampolineState.size).address;
      const code = program((asm) => trampolines(asm, states, BATCH, callback), "process")("first");
      this.#batches.push({ states, code });
    }
    return this.#count++;
  }

  addressOf(number: number): number {
    return this.#batchOf(number).code + (number % BATCH) * TRAMPOLINE_SIZE;
  }

  /** The address of its {@link TrampolineState}. */
  stateOf(number: number): number {
    return this.#batchOf(number).states + (number % BATCH) * TrampolineState.size;
  }

  /** The number of the trampoline whose code is at an address, or -1. */
  numberAt(address: number): number {
    for (const [index, batch] of this.#batches.entries()) {
      const nth = (address - batch.code) / TRAMPOLINE_SIZE;
      if (nth >= 0 && nth < BATCH && Number.isInteger(nth)) return index * BATCH + nth;
    }
    return -1;
  }

  #batchOf(number: number): { readonly code: number; readonly states: number } {
    return this.#batches[Math.floor(number / BATCH)] as { code: number; states: number };
  }
}
