// Addresses, handles, buffers and function pointers.
import { promisify } from "node:util";
import koffi from "koffi";
import { alloc, c, functionAt, read } from "offsetof";
import type { Binders, Row, Run } from "../row.ts";

export function addressRows({ ours, theirs }: Binders): Row[] {
  const addressOf = ours("address_of", { args: [c.int], returns: c.address });
  const Thing = c.handle("Thing");
  const openThing = ours("address_of", { args: [c.int], returns: Thing });
  const things = Array.from({ length: 8 }, (_, nth) => openThing(nth));
  const addresses = things.map((thing) => thing?.address);
  const useThing = ours("low_bits", { args: [Thing], returns: c.int });
  const lowBits = theirs("int low_bits(const void *)");
  const outAddress = theirs("int out_address(int, _Out_ void **)");
  const intoBox = ours("out_address", { args: [c.int, c.out(c.address)], returns: c.int });
  const intoArray = (nth: number): unknown => {
    const box = [null];
    outAddress(nth, box);
    return box[0];
  };
  const nthOnly = (nth: number): unknown[] => [nth];
  return [
    {
      title: "A handle as an argument",
      args: nthOnly,
      offsetof: (nth: number) => useThing(things[nth] ?? null),
      koffi: [(nth: number) => lowBits(addresses[nth])],
    },
    { title: "An address as a result", args: nthOnly, offsetof: addressOf, koffi: [theirs("void *address_of(int)")] },
    {
      title: "An out address, in a box",
      args: nthOnly,
      offsetof(nth: number) {
        const box = { value: null as bigint | null };
        intoBox(nth, box);
        return box.value;
      },
      koffi: [intoArray],
    },
    {
      title: "An out address, as c.result",
      args: nthOnly,
      offsetof: ours("out_address", { args: [c.int, c.result(c.address)], returns: c.int }),
      koffi: [intoArray],
    },
    {
      title: "A 64-bit integer as a number, in and out",
      args: (nth) => [2 ** 40 + nth],
      offsetof: ours("doubled", { args: [c.asNumber(c.u64)], returns: c.asNumber(c.u64) }),
      koffi: [theirs("uint64_t doubled(uint64_t)")],
    },
  ];
}

export function bufferRows({ ours, theirs }: Binders): Row[] {
  const bytes = Uint8Array.from({ length: 4096 }, (_, index) => index);
  const firstByte = ours("first_byte", { args: [c.ptr(c.bytes())], returns: c.int });
  const theirFirstByte = theirs("int first_byte(const uint8_t *)");
  const numbers = alloc(c.array(c.int, 1024), Int32Array.from(bytes.subarray(0, 1024)));
  const { address, view } = numbers;
  const int = koffi.type("int");
  return [
    {
      title: "A new subarray on each call",
      args: (nth) => [nth],
      offsetof: (nth: number) => firstByte(bytes.subarray(nth)),
      koffi: [(nth: number) => theirFirstByte(bytes.subarray(nth))],
    },
    {
      title: "read(c.bytes(n), p), with the type written inline",
      args: (nth) => [16 + nth],
      offsetof: (count: number) => read(c.bytes(count), address),
      koffi: [(count: number) => koffi.decode(address, "uint8_t", count)],
    },
    {
      title: "Indexing an array's view",
      args: (nth) => [nth * 100],
      offsetof: (index: number) => view[index],
      koffi: [(index: number) => koffi.decode(address, index * 4, int)],
    },
  ];
}

export function functionRows({ ours, theirs }: Binders): Row[] {
  const unary = { args: [c.int], returns: c.int } as const;
  const Unary = koffi.proto("int Unary(int)");
  const functionOf = ours("function_of", { args: [c.int], returns: c.address });
  return [
    {
      title: "A new function as a callback",
      args: (nth) => [(value: number) => value + 1, nth],
      offsetof: ours("apply", { args: [c.fn(unary), c.int], returns: c.int }),
      koffi: [theirs("int apply(Unary *, int)")],
    },
    {
      title: "A call through a function pointer that changes",
      args: (nth) => [functionOf(nth), nth],
      offsetof: (address: bigint, value: number) => functionAt(address, unary)(value),
      koffi: [(address: bigint, value: number) => koffi.call(address, Unary, value)],
    },
    {
      title: "await of a trivial async call",
      isAsync: true,
      args: (nth) => [nth, 40],
      offsetof: ours("add", { args: [c.int, c.int], returns: c.int, async: true }),
      koffi: [promisify(theirs("int add(int, int)").async) as Run],
    },
  ];
}
