// The pair `REFIID riid, void **ppv`: the first says which interface the second gives.
import { c } from "@offsetof/layout-core";
import { type Codec, codec, type PointerScope } from "@offsetof/layout-core/codec/codec";
import type { Type } from "@offsetof/layout-core/types/model";
import { GUID } from "@offsetof/layout-core/win32";
import { nativeCodecOf } from "../../linkers/native.ts";
import { type ComInterface, IUnknown, interfaceWithIid, type Unknown } from "../com.ts";
import { withOwnCodec } from "./own-codec.ts";

/** By call: the interface that it asks for. */
const asked = new WeakMap<PointerScope, Type | undefined>();

const Iid = c.ptr(GUID);

/** A pointer to an IID. It takes the text or the `comInterface`. */
export const REFIID: Type<string | null, string | ComInterface<unknown, unknown> | null> = withOwnCodec(Iid, {
  codecFor(target) {
    const text = nativeCodecOf(Iid, target);
    return codec({
      ...text,
      write(bytes, at, value, scope) {
        const iid = (value as ComInterface | null)?.iid;
        text.write(bytes, at, iid ?? value, scope);
        asked.set(scope, iid ? (value as Type) : typeof value === "string" ? interfaceWithIid(value) : undefined);
      },
    });
  },
});

const ownedTypes = new WeakMap<Type, Type>();

function ownedOf(type: Type): Type {
  if (!ownedTypes.has(type)) ownedTypes.set(type, c.owned(type));
  return ownedTypes.get(type) as Type;
}

/** `void **ppv`: a box for an owned object of the interface that the call's `REFIID` names. */
export const COM_OUTPTR: Type<Unknown | null, c.Box<Unknown | null> | null> = c.out(
  c.owned(
    withOwnCodec<Unknown | null>(c.address, {
      codecFor(target) {
        const codecIn = (scope: PointerScope): Codec => nativeCodecOf(ownedOf(asked.get(scope) ?? IUnknown), target);
        const { size, pointers, write, release } = nativeCodecOf(ownedOf(IUnknown), target);
        return codec({
          size,
          pointers,
          write,
          release,
          read: (bytes, at, scope) => codecIn(scope).read(bytes, at, scope),
        });
      },
    }),
  ),
);
