// Checked by tsc, never run: each @ts-expect-error is a mistake that must not compile.
import { alloc, type Block, c, callback, decode, dlopen, encode, type Handle, pin, read } from "@offsetof/adapter-node";
import { BOOL, GUID, HANDLE } from "@offsetof/adapter-node/win32";
import { expectTypeOf } from "vitest";

const Point = c.struct("Point", { x: c.int, y: c.int });
type Point = c.Infer<typeof Point>;
expectTypeOf<Point>().toEqualTypeOf<{ x: number; y: number }>();

// Values that are read
const All = c.struct("All", {
  flag: c.bool,
  wide: c.size_t,
  narrowed: c.asNumber(c.u64),
  at: c.address,
  text: c.string,
  name: c.chars(8),
  raw: c.bytes(4),
  grid: c.array(c.array(c.float, 2), 2),
  next: c.ptr(Point),
  bits: c.bits(c.i64, 7),
  gap: c.bits(c.int, 0),
  pad: c.member(c.int, { bits: 3, anonymous: true }),
  lifted: c.member(Point, { anonymous: true }),
  small: c.enum("Small", { A: 0 }),
  big: c.enum("Big", { A: 2n ** 40n }),
  based: c.enum("Based", { A: 0 }, { base: c.u64 }),
  named: c.typedef("Named", c.u8),
  varies: c.perTarget({ windows: c.u16, default: c.u32 }),
  ok: BOOL,
  handle: HANDLE,
  id: GUID,
});
expectTypeOf<c.Infer<typeof All>>().toEqualTypeOf<{
  flag: boolean;
  wide: bigint;
  narrowed: number;
  at: bigint | null;
  text: string | null;
  name: string;
  raw: Uint8Array;
  grid: number[][];
  next: Point | null;
  bits: bigint;
  x: number;
  y: number;
  small: number;
  big: bigint;
  based: bigint;
  named: number;
  varies: number;
  ok: boolean;
  handle: bigint | null;
  id: string;
}>();

// Values that are written
encode(All, { wide: 1, grid: [new Float32Array(2)], next: alloc(Point), x: 1 });
encode(All, decode(All, new Uint8Array()));
// @ts-expect-error: no such member
encode(Point, { x: 1, z: 2 });
// @ts-expect-error: a string is no int
encode(Point, { x: "1" });
// @ts-expect-error: a bigint is no int
encode(Point, { x: 1n });
// @ts-expect-error: a number is no address
encode(All, { at: 4096 });
// @ts-expect-error: unnamed padding has no value
encode(All, { pad: 1 });
// @ts-expect-error: a Block of another type
encode(All, { next: alloc(c.int) });
// @ts-expect-error: a member must be a type
c.struct("Bad", { x: "int" });
// @ts-expect-error: no such option
c.struct("Bad", { x: c.int }, { packing: 1 });

// Unions
const Value = c.union("Value", { i: c.int, d: c.double, s: c.string });
encode(Value, { d: 1 });
encode(Value, decode(Value, new Uint8Array()));
// @ts-expect-error: two members
encode(Value, { i: 1, d: 2 });
// @ts-expect-error: no member
encode(Value, {});

const Event = c.struct("Event", { kind: c.int, data: c.tagged(Value, "kind", { i: 1, s: [2, 3] }) });
const event = read(Event, 4096n);
if (event.kind === 1) expectTypeOf(event.data.i).toEqualTypeOf<number>();
else expectTypeOf(event.data.s).toEqualTypeOf<string | null>();
encode(Event, event);
encode(Event, { data: { i: 1 } });

// Types that refer to themselves
type List = { value: number; next: List | null };
const List: c.Type<List> = c.struct("List", { value: c.int, next: c.ptr(() => List) });

// Calls
const File = c.handle("FILE", { close: () => {} });
const Visit = c.fn({ args: [c.ptr(Point), c.inout(c.int), c.out(Point)], returns: c.bool });
const { symbols } = dlopen("library", {
  div: { args: [c.int, c.int], returns: Point },
  none: {},
  fill: { args: [c.out(Point), c.out(c.string), c.inout(c.size_t), c.inout(c.array(c.int))] },
  open: { args: [c.string], returns: c.owned(File) },
  use: { args: [File, c.object<Set<string>>()] },
  get: { args: [c.int, c.result(c.u64)], returns: c.int },
  print: { args: [c.string], variadic: [c.double], returns: c.int },
  later: { returns: c.int, async: true },
  failing: { returns: c.int, async: true, errno: true },
  maybe: { optional: true },
  visit: { args: [Visit], returns: c.fn({ args: [c.long], returns: c.float }) },
});
expectTypeOf(symbols.div(7, 2)).toEqualTypeOf<Point>();
expectTypeOf(symbols.none()).toEqualTypeOf<undefined>();
expectTypeOf(symbols.open("x")).toEqualTypeOf<Handle<"FILE"> | null>();
expectTypeOf(symbols.get(1)).toEqualTypeOf<bigint>();
expectTypeOf(symbols.later()).toEqualTypeOf<Promise<number>>();
expectTypeOf(symbols.failing()).toEqualTypeOf<Promise<{ value: number; error: number }>>();
symbols.fill({}, {}, { value: 1 }, [1]);
symbols.fill(alloc(Point), null, new BigUint64Array(1), new Int32Array(1));
symbols.use(symbols.open("x"), pin(new Set<string>()));
symbols.print("%f", 1);
// @ts-expect-error: an argument is missing
symbols.div(7);
// @ts-expect-error: a wrong argument
symbols.div(7, "2");
// @ts-expect-error: not in the table
symbols.mod(7, 2);
// @ts-expect-error: an in/out number travels in a box
symbols.fill({}, {}, 1, []);
// @ts-expect-error: a handle of another kind
symbols.use(null as unknown as Handle<"DIR">, null);
// @ts-expect-error: it may be absent
symbols.maybe();
// @ts-expect-error: the variadic argument is missing
symbols.print("%f");

// Callbacks
const returned = symbols.visit((point, count, filled) => {
  expectTypeOf(point).toEqualTypeOf<Point | null>();
  expectTypeOf(count).toEqualTypeOf<{ value: number }>();
  expectTypeOf(filled).toEqualTypeOf<Point>();
  return true;
});
expectTypeOf(returned?.(1)).toEqualTypeOf<number | undefined>();
symbols.visit(callback(Visit, () => false));
// @ts-expect-error: a wrong result
callback(Visit, () => 1);

// Blocks
const block: Block<typeof Point> = alloc(Point, { x: 1 });
block.view.y = 2;
expectTypeOf(alloc(c.int).view).toEqualTypeOf<{ value: number }>();
// @ts-expect-error: no such member
block.view.z = 2;
alloc(All).assign({ at: new Uint8Array(4), wide: 4 });
// @ts-expect-error: no such member
block.assign({ z: 2 });

// A box that starts with a value can pass it on, and one that starts empty may have none.
const started: c.Box<bigint | null> = { value: null };
const empty: c.Box<bigint | null> = {};
started.value satisfies bigint | null;
// @ts-expect-error
empty.value satisfies bigint | null;
empty.value = 1n;
