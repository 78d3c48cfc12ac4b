import { Fault } from "../fault.ts";
import { show } from "../show.ts";
import { addressCodec } from "./addresses.ts";
import { codec } from "./codec.ts";
import { codecFactory } from "./factory.ts";
import type { CodecOf } from "./fields.ts";

const cure = "plain bytes have no memory behind a pointer: use c.address, or alloc and read";

/** Codecs for bytes that belong to no process, where every pointer but a `c.address` can only be NULL. */
export const plainCodecOf: CodecOf = codecFactory((type, target) => {
  const address = addressCodec(target);
  if (type.kind === "address") return address;
  return codec({
    size: address.size,
    follows: true,
    pointers: true,
    write(bytes, at, value, scope) {
      if (value !== null)
        throw new Fault(`expected ${type.kind === "string" ? "string or " : ""}null, got ${show(value)}; ${cure}`);
      address.write(bytes, at, null, scope);
    },
    read(bytes, at, scope) {
      if (address.read(bytes, at, scope) !== null) throw new Fault(`the pointer is not NULL, and ${cure}`);
      return null;
    },
  });
});
