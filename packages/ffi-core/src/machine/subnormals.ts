// A library that was linked with -ffast-math has its thread treat subnormal numbers as zero from when it is loaded.
// JavaScript's own arithmetic is then wrong, and so is generated code, which holds addresses as subnormal doubles.
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { program } from "./program.ts";

/** The least subnormal number, where no engine can fold it into a constant. */
const least = new Float64Array(Uint32Array.of(1, 0).buffer);

const stopFlushing = once(() => {
  const addressOf = program((asm) => asm.routine("stop", 16, () => asm.stopFlushingSubnormals()));
  return backend.bind(addressOf("stop"), []);
});

/** Has this thread compute with subnormal numbers again, if C has turned that off. */
export function keepSubnormals(): void {
  if ((least[0] as number) * 2 === 0) stopFlushing()();
}
