// Values of every kind of type and parameter. types.test.ts holds each export to the type that the compiler infers for
// it. The C functions are callbacks, so that every value crosses in both directions.
import {
  alloc,
  arrayAt,
  type Box,
  c,
  callback,
  decode,
  dlopen,
  encode,
  functionAt,
  implement,
  view,
  viewAt,
  vtable,
} from "@offsetof/adapter-node";
import * as win32 from "@offsetof/adapter-node/win32";

const cFunction = <const P extends Parameters<typeof c.fn>[0]>(
  prototype: P,
  run: Parameters<typeof callback<P>>[1],
): bigint => callback(c.fn(prototype), run, { threadsafe: true }).unref().address;

/** A value as each way of reading gives it: alone, as a member and as an element, copied and through a view. */
function inMemory<T extends c.Type>(type: T, value: c.Input<T>) {
  const alone = alloc(type, value);
  const Holder = c.struct("Holder", { member: type, elements: c.array(type, 1) });
  const inside = alloc(Holder, { member: value, elements: [value] } as never);
  return { read: alone.read(), view: alone.view, inside: inside.read(), insideView: inside.view };
}

const Point = c.struct("Point", { x: c.int, y: c.long });
const Either = c.union("Either", { code: c.int, at: Point, raw: c.bytes(2) });
const Moment = c.convert(c.u32, { read: (n) => new Date(n), write: (date: Date) => date.getTime() });
const Octets = c.convert(c.u16, { read: (n) => Uint8Array.of(n), write: (bytes: Uint8Array) => bytes[0] ?? 0 });
const File = c.handle("FILE", { close: () => {} });
const Opaque = c.opaque("Opaque");
const Twice = c.fn({ args: [c.int], returns: c.long });
const point = alloc(Point, { x: 1 });
const file = functionAt(
  cFunction({ returns: c.address }, () => 8192n),
  { returns: File },
)();

const Numbers = c.struct("Numbers", {
  ...{ bool: c.bool, char: c.char, schar: c.schar, uchar: c.uchar, short: c.short, ushort: c.ushort, int: c.int },
  ...{ uint: c.uint, wchar: c.wchar_t, i8: c.i8, u8: c.u8, i16: c.i16, u16: c.u16, i32: c.i32, u32: c.u32 },
  ...{ long: c.long, ulong: c.ulong, longlong: c.longlong, ulonglong: c.ulonglong, i64: c.i64, u64: c.u64 },
  ...{ size: c.size_t, ssize: c.ssize_t, intptr: c.intptr_t, uintptr: c.uintptr_t, i128: c.i128, u128: c.u128 },
  ...{ half: c.float16, float: c.float, double: c.double, longdouble: c.longdouble, narrowed: c.asNumber(c.u64) },
  ...{ big: c.bigEndian(c.u64), little: c.littleEndian(c.u16), complex: c.complex(c.float) },
  ...{ vector: c.vector(c.i64, 2), bits: c.bits(c.int, 3), wideBits: c.bits(c.u64, 3), flag: c.bits(c.bool, 1) },
});
const numberBytes = encode(Numbers, {}, "linux-x64");
export const numbers = {
  read: decode(Numbers, numberBytes, "linux-x64"),
  view: view(Numbers, numberBytes, "linux-x64"),
};

export const enums = {
  small: inMemory(c.enum("E", { A: 0 }), 0),
  smallBigint: inMemory(c.enum("E", { A: 1n }), 1),
  unsigned: inMemory(c.enum("E", { A: 0xffffffff }), 0),
  signed: inMemory(c.enum("E", { A: -2147483648, B: 2147483647 }), 0),
  tooLow: inMemory(c.enum("E", { A: -2147483649 }), 0),
  bothSigns: inMemory(c.enum("E", { A: -1, B: 0x80000000 }), 0),
  wideNumber: inMemory(c.enum("E", { A: 0x100000000 }), 0),
  computed: inMemory(c.enum("E", { A: 0, B: 2n ** 40n }), 0),
  based: inMemory(c.enum("E", { A: 0 }, { base: c.u64 }), 0),
};

export const sequences = {
  array: inMemory(c.array(c.long, 2), [1, 2]),
  grid: inMemory(c.array(c.bytes(1), 2), [[1], [2]]),
  bytes: inMemory(c.bytes(2), [1, 2]),
  chars: inMemory(c.chars(4), "a"),
  strings: inMemory(c.strings(8), ["a", "b"]),
};

export const records = {
  struct: inMemory(Point, { x: 1 }),
  union: inMemory(Either, { code: 1 }),
  tagged: inMemory(c.struct("Tagged", { kind: c.int, data: c.tagged(Either, "kind", { code: 1, raw: 2 }) }), {
    data: { raw: [1] },
  }),
  lifted: inMemory(
    c.struct("Lifted", {
      inner: c.member(c.struct("", { raw: c.bytes(1), copy: c.ptr(c.bytes(1)) }), { anonymous: true }),
      gap: c.bits(c.int, 0),
    }),
    { copy: [1] },
  ),
};

export const standIns = {
  typedef: inMemory(c.typedef("Named", c.ptr(c.bytes(2))), [1, 2]),
  perTarget: inMemory(c.perTarget({ windows: c.u16, default: c.u64 }), 1),
  date: inMemory(Moment, new Date(1)),
  namedDate: inMemory(c.typedef("Named", Moment), new Date(1)),
  octets: inMemory(Octets, Uint8Array.of(1)),
  win32: inMemory(c.struct("W", { b: win32.BOOL, h: win32.HANDLE, g: win32.GUID, s: win32.UNICODE_STRING }), {
    h: -1n,
    s: "a",
  }),
};

export const pointers = {
  address: inMemory(c.address, point),
  null: inMemory(c.ptr(Point), null),
  ref: inMemory(c.ref(Opaque), point),
  pointer: inMemory(c.pointer(Point), point),
  text: [c.string, c.string16, c.wstring, c.text("latin1")].map((type) => inMemory(type, "a")),
  record: inMemory(c.ptr(Either), { code: 1 }),
  bytes: inMemory(c.ptr(c.bytes(2)), [1, 2]),
  owned: inMemory(c.owned(c.ptr(c.bytes(2))), [1, 2]),
  handle: inMemory(File, file),
  object: inMemory(c.object<{ bytes: Uint8Array }>(), { bytes: Uint8Array.of(1) }),
  fn: inMemory(
    Twice,
    cFunction({ args: [c.int], returns: c.long }, (n) => n * 2),
  ),
};
export const fromFunctionPointer = pointers.fn.read?.(2);

const Linked = c.struct("Linked", { at: c.pointer(Point), next: c.pointer(() => Linked), sizes: c.pointer(c.long) });
const linked = alloc(Linked, { next: alloc(Linked, { at: point }), sizes: alloc(c.long) });
export const followed = {
  record: viewAt(Linked, linked).$next().$at(),
  number: linked.view.$sizes(),
  box: viewAt(c.long, linked.view.sizes),
};

const over = <T extends c.Type<number | bigint, never>>(type: T) => ({
  at: arrayAt(type, point.address, 1),
  own: alloc(c.array(type, 1)).array(),
});
export const typedArrays = {
  ...{ char: over(c.char), schar: over(c.schar), uchar: over(c.uchar), short: over(c.short), ushort: over(c.ushort) },
  ...{ int: over(c.int), uint: over(c.uint), wchar: over(c.wchar_t), long: over(c.long), ulong: over(c.ulong) },
  ...{ i8: over(c.i8), u8: over(c.u8), i16: over(c.i16), u16: over(c.u16), i32: over(c.i32), u32: over(c.u32) },
  ...{ i64: over(c.i64), u64: over(c.u64), longlong: over(c.longlong), ulonglong: over(c.ulonglong) },
  ...{ size: over(c.size_t), ssize: over(c.ssize_t), intptr: over(c.intptr_t), uintptr: over(c.uintptr_t) },
  ...{ float: over(c.float), double: over(c.double), dword: over(win32.DWORD), enum: over(c.enum("E", { A: 0 })) },
  ...{
    record: point.array(),
    named: point.array(c.u16),
    bytes: alloc(c.bytes(1)).array(),
    date: alloc(Moment).array(),
  },
  ...{ vector: alloc(c.vector(c.float, 4)).array() },
  ...{ text: alloc(c.chars(2, "utf16")).array(), complex: alloc(c.complex(c.float)).array() },
};

const Counter = vtable("Counter", { size: { returns: c.size_t }, at: { args: [c.result(Point)] } }, { abi: "c" });
const counter = implement(Counter, { size: () => 1, at: () => ({ x: 1, y: 2n }) });
const IWork = win32.comInterface("IWork", win32.IUnknown.iid, win32.IUnknown, { Run: {} });
export const methods = { size: counter.size(), at: counter.at(), status: implement(IWork, { Run() {} }).Run() };

const Outputs = {
  args: [
    c.out(c.size_t),
    c.inout(c.string),
    c.out(Point),
    c.inout(c.array(c.long, 1)),
    c.out(c.bytes(1)),
    c.out(Moment),
  ],
  returns: c.void,
} as const;
type Received = Parameters<Parameters<typeof callback<typeof Outputs>>[1]>;
export const received: Received[] = [];
const fill = functionAt(
  cFunction(Outputs, (...args) => received.push(args)),
  Outputs,
);
export const holders = {
  size: { value: 0n },
  text: { value: null } as Box<string | null>,
  point: { x: 0, y: 0n },
  longs: [0n],
  bytes: new Uint8Array(1),
  date: { value: new Date(0) },
};
export const nothing = fill(holders.size, holders.text, holders.point, holders.longs, holders.bytes, holders.date);

const get = cFunction({ args: [c.int, c.out(c.long)], returns: c.int }, () => 0);
const plain = { args: [c.int, c.out(c.long)], returns: c.int } as const;
export const calls = {
  plain: functionAt(get, plain)(1, {}),
  errno: functionAt(get, { ...plain, errno: true })(1, {}),
  variadic: functionAt(get, { args: [c.int, c.out(c.long)], variadic: [c.double], returns: c.int })(1, {}, 2),
  result: functionAt(get, { args: [c.int, c.result(c.long)], returns: c.int })(1),
  resultFirst: functionAt(
    cFunction({ args: [c.out(c.long), c.int] }, () => 0),
    { args: [c.result(c.bytes(8)), c.int] },
  )(1),
  status: functionAt(get, { args: [c.int, c.status(c.long)], returns: c.int, check() {} })(1),
  kept: functionAt(get, { args: [c.int, c.kept(c.address)], returns: c.int })(1, null),
  span: functionAt(
    cFunction({ returns: c.address }, () => point.address),
    { returns: c.span(c.u8, 2) },
  )(),
  async: functionAt(get, { ...plain, async: true })(1, {}),
  asyncErrno: functionAt(get, { ...plain, async: true, errno: true })(1, {}),
  asyncResult: functionAt(get, { args: [c.int, c.result(Point)], async: true, win32Error: true })(1),
};

// A table that stands on its own, without `as const`: each `true` is only a `boolean`, and each list only an array.
const loose = {
  async: { args: [c.int, c.out(c.long)], returns: c.int, async: true },
  notAsync: { args: [c.int, c.out(c.long)], returns: c.int, async: false },
  asyncErrno: { args: [c.int, c.out(c.long)], returns: c.int, async: true, errno: true },
  result: { args: [c.long, c.result(c.long)], returns: c.int },
  numberResult: { args: [c.int, c.result(c.int)], returns: c.bool },
};
const looseOptional = { no_such_function: { optional: true } };
export const looseCalls = {
  async: functionAt(get, loose.async)(1, {}),
  notAsync: functionAt(get, loose.notAsync)(1, {}),
  asyncErrno: functionAt(get, loose.asyncErrno)(1, {}),
  result: functionAt(get, loose.result)(1),
  numberResult: functionAt(
    cFunction({ args: [c.int, c.out(c.int)], returns: c.bool }, () => true),
    loose.numberResult,
  )(1),
  optional: dlopen(null, looseOptional).symbols.no_such_function,
};
export const macro = c.macro("TWICE(x) ((x) * 2)")(2);
export const optional = dlopen(null, { no_such_function: { optional: true } }).symbols.no_such_function;
