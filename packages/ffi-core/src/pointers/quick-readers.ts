// Text behind a `c.ptr`, as callbacks often get it: with a length, or as an array of strings.
import type { Linked } from "@offsetof/layout-core/codec/codec";
import { limits } from "@offsetof/layout-core/limits";
import { linkIn, peel } from "@offsetof/layout-core/types/resolve";
import { loadPointer, offsetIn } from "../memory/memory.ts";
import type { Pointee } from "./pointee.ts";
import { isReadable, type QuickText, quickTextFor } from "./quick-text.ts";
import { unicodeTextOf } from "./strings.ts";

/** Reads the value at an address without a scope. It returns undefined where the codec must do the reading. */
export type QuickReader = (address: number, linked: Linked) => unknown;

/** Longer lists are left to the codec. */
const MOST_TEXTS = Math.min(4096, limits.arrayLength);

function textsReader({ linker: { space }, isCounted }: Pointee, { read }: QuickText): QuickReader {
  return (address, linked) => {
    const count = isCounted ? Number(linked) : MOST_TEXTS;
    if (!isReadable(address) || !(count >= 0 && count <= MOST_TEXTS)) return undefined;
    const bytes = space.memoryAt(address, count * 8);
    const texts: (string | null)[] = [];
    for (let at = offsetIn(bytes, address); texts.length < count; at += 8) {
      const pointer = loadPointer(bytes, at);
      if (pointer === 0 && !isCounted) return texts;
      const text = pointer === 0 ? null : read(pointer);
      if (text === undefined) return undefined;
      texts.push(text);
    }
    return isCounted ? texts : undefined;
  };
}

export function quickReaderOf(pointee: Pointee): QuickReader | undefined {
  const { linker, run, isCounted } = pointee;
  const type = peel(pointee.type, linker.target, ["typedef"]);
  if (!run || typeof run.length !== "object" || linkIn(run.length)?.unit) return undefined;
  if (type.kind === "array") {
    const element = unicodeTextOf(linker.codecOf(type.element));
    return element && !element.allocator ? textsReader(pointee, element.text) : undefined;
  }
  const isExact = type.kind === "chars" && isCounted && !type.terminated && !type.list;
  const text = isExact ? quickTextFor(type.encoding, linker.target) : undefined;
  return text && ((address, linked) => text.readSized(address, Number(linked) * run.stride));
}
