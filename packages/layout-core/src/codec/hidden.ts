// Bytes that a value which was read does not show: a union's, and those of inline text past its NUL. They are kept on the
// object, so that C gets them back.
import { blankBytes, bytesAt, copy, viewOf } from "./bytes.ts";
import { type Codec, type Holder, nowhere } from "./codec.ts";

export interface HiddenBytes {
  /** The members that lie in these bytes. */
  readonly keys: readonly string[];
  readonly bytes: DataView;
  /** A copy such as `{ ...value }` would be wrong without them. */
  readonly isCopied: boolean;
  /** Present for a union. Its members are getters that may follow a pointer, so it watches them itself. */
  hasChanged?(): boolean;
}

/** The property is enumerable only where a copy needs it, since it then makes the value unequal to a literal. */
export const HIDDEN: unique symbol = Symbol("offsetof.hidden");

const none: readonly HiddenBytes[] = [];

export const hiddenIn = (holder: object): readonly HiddenBytes[] =>
  (holder as { [HIDDEN]?: readonly HiddenBytes[] })[HIDDEN] ?? none;

/** Replaces the bytes of the member `key`. The list is never changed in place, since copies of the object share it. */
export function setHidden(holder: object, key: string, bytes: HiddenBytes | undefined): void {
  const before = hiddenIn(holder);
  if (!bytes && before === none) return;
  const value = bytes ? [bytes] : [];
  let enumerable = bytes?.isCopied === true;
  for (const other of before) {
    if (other.keys[0] === key) continue;
    value.push(other);
    enumerable ||= other.isCopied;
  }
  if (value.length === 0) Reflect.deleteProperty(holder, HIDDEN);
  else Reflect.defineProperty(holder, HIDDEN, { value, enumerable, configurable: true, writable: true });
}

const keptFor = (holder: object, key: string): HiddenBytes | undefined =>
  hiddenIn(holder).find(({ keys }) => keys[0] === key);

/** The bytes that a string alone gives, unless it is refused. */
function encoded(codec: Codec, text: unknown): Uint8Array | undefined {
  const bytes = blankBytes(codec.size);
  try {
    codec.write(bytes, 0, text, nowhere);
    return bytesAt(bytes, 0, codec.size);
  } catch {
    return undefined;
  }
}

/**
 * Keeps the bytes of the inline text that has just been read into `holder[key]`, if the string does not show them all.
 * `old` is what was there before. A copy needs no remains of that, and a copy with full text is refused in any case.
 */
export function keepText(holder: object, key: string, codec: Codec, bytes: DataView, at: number, old?: unknown): void {
  const text = (holder as Holder)[key] as string;
  if (!codec.hides?.(bytes, at, text)) {
    setHidden(holder, key, undefined);
    return;
  }
  const kept = bytesAt(bytes, at, codec.size).slice();
  const last = keptFor(holder, key)?.bytes;
  if (last?.byteLength === kept.length && kept.every((byte, index) => byte === last.getUint8(index))) return;
  const [shown, sent] = [encoded(codec, text), old ? encoded(codec, old) : undefined];
  const isCopied = shown !== undefined && kept.some((byte, index) => byte !== shown[index] && byte !== sent?.[index]);
  setHidden(holder, key, { keys: [key], bytes: viewOf(kept), isCopied });
}

/** Writes the bytes that `holder[key]` was read from, if its `text` is unchanged, and tells whether it did. */
export function restoreText(
  holder: object,
  key: string,
  text: unknown,
  codec: Codec,
  bytes: DataView,
  at: number,
): boolean {
  const kept = keptFor(holder, key)?.bytes;
  if (kept?.byteLength !== codec.size || codec.read(kept, 0, nowhere) !== text) return false;
  copy(bytes, at, kept, 0, codec.size);
  return true;
}
