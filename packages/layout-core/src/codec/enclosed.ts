import { Fault } from "../fault.ts";
import { blankBytes, copy } from "./bytes.ts";
import { type Codec, codec, type Linked } from "./codec.ts";

/**
 * A type that ends in a flexible array, where something else follows it: in a union, in an array, or before another
 * member. It has `room` bytes and no more. Without a count, its array is empty.
 */
export function enclosed(inner: Codec, room: number = inner.size): Codec {
  const { flexible, lifted, release } = inner;
  if (!flexible) return inner;
  const most = flexible.open ? inner.size : room;
  const expectRoom = (size: number): void => {
    if (size <= most) return;
    throw new Fault(`its flexible array is not at the end, so it has ${most} bytes, and takes ${size}`, RangeError);
  };
  const linkAt = (bytes: DataView, at: number, given: Linked): Linked => {
    const linked = flexible.open ? 0 : given;
    expectRoom(flexible.measure(bytes, at, most, linked));
    return linked;
  };
  /** The size of an empty value. It may exceed the room by the terminator of empty text, which is then dropped. */
  const whenEmpty = flexible.open ? Math.max(flexible.sizeFor(undefined, undefined), most) : most;
  const writeWithin = <Result>(
    bytes: DataView,
    at: number,
    size: number,
    write: (draft: DataView) => Result,
  ): Result => {
    if (size > whenEmpty) expectRoom(size);
    const draft = blankBytes(size);
    const result = write(draft);
    copy(bytes, at, draft, 0, Math.min(size, most));
    return result;
  };
  return codec({
    ...inner,
    flexible: undefined,
    write(bytes, at, value, scope, linked) {
      writeWithin(bytes, at, flexible.sizeFor(value, linked), (draft) => inner.write(draft, 0, value, scope, linked));
    },
    read: (bytes, at, scope, linked) => inner.read(bytes, at, scope, linkAt(bytes, at, linked)),
    update: (bytes, at, old, scope, linked) => inner.update(bytes, at, old, scope, linkAt(bytes, at, linked)),
    release: release && ((bytes, at, scope, linked) => release(bytes, at, scope, linkAt(bytes, at, linked))),
    lifted: lifted && {
      keys: lifted.keys,
      fill: (bytes, at, holder, scope, linked) =>
        writeWithin(bytes, at, flexible.sizeFor(holder, linked), (draft) =>
          lifted.fill(draft, 0, holder, scope, linked),
        ),
      assign: (bytes, at, holder, scope, linked) => lifted.assign(bytes, at, holder, scope, linkAt(bytes, at, linked)),
    },
  });
}
