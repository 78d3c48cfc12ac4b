// Text of any length, as an argument, a result and a buffer that C fills.
import koffi from "koffi";
import { c } from "offsetof";
import type { Binders, Row } from "../row.ts";

export interface Text {
  readonly length: number;
  readonly hasAccents?: boolean;
  readonly isUtf16?: boolean;
}

export type Use = "argument" | "result" | "owned result" | "buffer";

const sentences = ["The quick brown fox jumps over the lazy dog. ", "Zoë’s café sells crème brûlée for €4. "];

/** Through bytes, so that it is a flat string as text from a file is. */
export function sample({ length, hasAccents = false }: Text, nth: number): string {
  const sentence = sentences[Number(hasAccents)] as string;
  return Buffer.from(`${nth}${sentence.repeat(Math.ceil(length / sentence.length))}`.slice(0, length)).toString();
}

function describe({ length, hasAccents, isUtf16 }: Text): string {
  const size = length >= 1000 ? `${length / 1000} KB` : `${length} characters`;
  return [size, hasAccents ? "accents" : "ASCII", isUtf16 ? "UTF-16" : "UTF-8"].join(", ");
}

export function textRow({ ours, theirs }: Binders, use: Use, text: Text): Row {
  const title = `Text ${use}: ${describe(text)}`;
  const [type, unit, encoding] = text.isUtf16
    ? ([c.string16, "char16_t", "utf16le"] as const)
    : ([c.string, "char", "utf8"] as const);
  const pointer = `const ${unit} *`;
  const encoded = Array.from({ length: 8 }, (_, nth) => Buffer.from(`${sample(text, nth)}\0`, encoding));
  const room = Buffer.alloc(text.length * 3 + 64);
  const store = ours("store", { args: [c.int, c.address, c.size_t] });
  const stored = (nth: number): [number] => {
    store(nth, encoded[nth] as Buffer, (encoded[nth] as Buffer).length);
    return [nth];
  };

  switch (use) {
    case "argument": {
      const offsetof = ours("first_byte", { args: [type], returns: c.int });
      const plain = theirs("first_byte", "int", [pointer]);
      return { title, args: (nth) => [sample(text, nth)], offsetof, koffi: [plain] };
    }
    case "result": {
      const offsetof = ours("get_stored", { args: [c.int], returns: type });
      return { title, args: stored, offsetof, koffi: [theirs("get_stored", pointer, ["int"])] };
    }
    case "owned result": {
      const offsetof = ours("clone_stored", { args: [c.int], returns: c.owned(type) });
      return { title, args: stored, offsetof, koffi: [theirs("clone_stored", koffi.disposable(pointer), ["int"])] };
    }
    case "buffer": {
      const capacity = (encoded[0] as Buffer).length / (text.isUtf16 ? 2 : 1) + 32;
      const chars = c.chars({ arg: 1 }, text.isUtf16 ? "utf16" : "utf8");
      const copy = ours("copy_stored", { args: [c.out(chars), c.int, c.int], returns: c.int });
      const intoArray = theirs("copy_stored", "int", [koffi.out(koffi.pointer(unit)), "int", "int"]);
      const intoBuffer = theirs("copy_stored", "int", ["void *", "int", "int"]);
      const [blank, decode] = ["\0".repeat(capacity), text.isUtf16 ? koffi.decode.string16 : koffi.decode.string];
      return {
        title,
        args: stored,
        offsetof(nth: number) {
          const box = { value: "" };
          copy(box, capacity, nth);
          return box.value;
        },
        koffi: [
          (nth: number) => {
            const box = [blank];
            intoArray(box, capacity, nth);
            return box[0];
          },
          (nth: number) => {
            intoBuffer(room, capacity, nth);
            return decode(room);
          },
        ],
      };
    }
  }
}
