// Checked by tsc, never run: each @ts-expect-error is a mistake that must not compile.
import {
  addressOf,
  alloc,
  arrayAt,
  type Block,
  blockAt,
  c,
  cast,
  dlopen,
  type Handle,
  type Pointer,
  read,
  stringAt,
  viewAt,
} from "@offsetof/adapter-node";
import { DWORD } from "@offsetof/adapter-node/win32";
import { expectTypeOf } from "vitest";

const Repository = c.opaque("git_repository");
const Commit = c.opaque("git_commit");
const Point = c.struct("Point", { x: c.int, y: c.int });
const Size = c.struct("Size", { x: c.int, y: c.int });
const Buf = c.struct("Buf", { size: c.size_t });
const Text = c.text("utf8", { bytes: true });
const App = c.struct("App", { name: Text, origin: c.pointer(Point, { const: true }) });
const Info = c.struct("Info", {
  app: c.pointer(App, { const: true }),
  layers: c.pointer(Text, { const: true }),
  cursor: c.pointer(Point),
});

const { symbols: f } = dlopen("library", {
  open: { args: [c.pointer(c.pointer(Repository))], returns: c.pointer(Repository) },
  head: { args: [c.pointer(c.typedef("repo_t", Repository))], returns: c.pointer(Commit) },
  move: { args: [c.pointer(Point)], returns: c.pointer(Size) },
  draw: { args: [c.pointer(Point, { const: true })] },
  measure: { args: [c.pointer(Buf, { const: true })] },
  create: { args: [c.pointer(Info, { const: true })] },
  sum: { args: [c.pointer(c.double, { const: true }), c.pointer(DWORD)], returns: c.pointer(c.char) },
  puts: { args: [Text] },
  malloc: { returns: c.address },
  free: { args: [c.address] },
});

// Pointers
const repository = f.open(null);
expectTypeOf(repository).toExtend<Pointer<typeof Repository> | null>();
const commit = f.head(repository);
f.free(commit);
f.head(f.malloc());
// @ts-expect-error: a pointer to another opaque type
f.head(commit);
// @ts-expect-error: one star too few
f.open(repository);
// @ts-expect-error: a record of the same shape and another name
f.move(f.move(null));
// @ts-expect-error: nor where a plain object would do
f.draw(f.move(null));
// @ts-expect-error: a number is no address
f.head(4096);

// Blocks, handles and typed arrays
f.move(alloc(Point));
f.move(alloc(c.array(Point, 2)));
f.move(alloc(c.bytes(8)));
f.move(new Int32Array(2));
f.open(alloc(c.pointer(Repository)));
f.open(alloc(c.address));
f.head({} as Handle<"git_repository">);
f.sum(new Float64Array(1), new Uint32Array(1));
f.sum(new Uint8Array(8), alloc(c.uint));
// @ts-expect-error: a Block of another type
f.move(alloc(Size));
// @ts-expect-error: nor where a plain object would do
f.draw(alloc(Size));
// @ts-expect-error: nor where the record has a member that a Block has too
f.measure(alloc(Point));
// @ts-expect-error: a Block of a pointer to another type
f.open(alloc(c.pointer(Commit)));
// @ts-expect-error: a handle of another kind
f.head({} as Handle<"git_commit">);
// @ts-expect-error: floats are no doubles
f.sum(new Float32Array(2), null);
// @ts-expect-error: nor is a Block of them
f.sum(alloc(c.float), null);

// What a const pointer copies
f.draw({ x: 1 });
f.draw([{ x: 1 }, { y: 2 }]);
f.sum([1, 2], null);
f.create({ app: { name: "demo", origin: { x: 1 } }, layers: ["a", "b"], cursor: alloc(Point) });
f.create(read(Info, 4096n));
// @ts-expect-error: C may write there, or keep it
f.move({ x: 1 });
// @ts-expect-error: the same in a member
f.create({ cursor: { x: 1 } });
// @ts-expect-error: no such member, two pointers down
f.create({ app: { origin: { z: 1 } } });

// Text
f.puts("text");
f.puts(Buffer.from("text"));
f.puts(f.sum(null, null));
f.puts(alloc(c.chars(8)));
// @ts-expect-error: no text
f.puts(commit);

// Types that refer to themselves need no annotation
const Format = c.struct("Format", {
  count: c.uint,
  streams: c.pointer(c.pointer(() => Stream)),
  next: c.typedef(
    "FormatRef",
    c.pointer(() => Format, { const: true }),
  ),
  spare: c.array(
    c.pointer(() => Stream),
    2,
  ),
  visit: c.fn({ args: [c.pointer(() => Format)], returns: c.pointer(() => Stream) }),
  kind: c.int,
  children: c.ptr(
    c.array(
      c.pointer(() => Format),
      "count",
    ),
  ),
  either: c.tagged(c.union("Either", { format: c.pointer(() => Format), code: c.int }), "kind", { format: 1, code: 2 }),
  inner: c.member(c.union("", { parent: c.pointer(() => Format), id: c.int }), { anonymous: true }),
});
const Stream = c.struct("Stream", { index: c.int, owner: c.pointer(Format), at: Point, weights: c.pointer(c.float) });
const format = alloc(Format, { next: { next: { count: 1 } }, spare: [alloc(Stream)], children: [alloc(Format)] }).view;
expectTypeOf(format.$streams(1).index).toEqualTypeOf<number>();
expectTypeOf(format.$spare(1).$owner().$next().$parent().count).toEqualTypeOf<number>();
expectTypeOf(format.$streams().$weights(2)).toEqualTypeOf<number>();
format.next = format.$streams().owner;
// @ts-expect-error: a pointer to another type
format.next = format.spare[0] ?? null;
// @ts-expect-error: no pointer
format.$count();

// Views, casts, arrays and text at a pointer
const stream = viewAt(Stream, format.spare[0] ?? null);
f.move(addressOf(stream.at));
f.head(cast(Repository, commit));
viewAt(Format, {} as Handle<"Format">);
expectTypeOf(arrayAt(c.float, stream.weights, 1)).toEqualTypeOf<Float32Array>();
expectTypeOf(arrayAt(c.u8, cast(c.u8, stream.weights), 4n)).toEqualTypeOf<Uint8Array>();
stringAt(f.sum(null, null));
read(c.array(c.float, 2), stream.weights);
read(c.bytes(8), stream.weights);
// @ts-expect-error: the address of another type
f.move(addressOf(stream));
// @ts-expect-error: a view of another type
viewAt(Format, format.spare[0] ?? null);
// @ts-expect-error: floats are no doubles
arrayAt(c.double, stream.weights, 1);
// @ts-expect-error: nor text
stringAt(stream.weights);
// @ts-expect-error: nor a record
read(Point, stream.weights);
// @ts-expect-error: nor a Block of one
blockAt(Point, stream.weights);

// Untyped pointers and Blocks fit each other as they always have
const { symbols: untyped } = dlopen("library", { move: { args: [c.ref(Point)] } });
untyped.move(alloc(Size));
untyped.move(commit);
let record = Point;
record = Size;
let number = c.int;
number = c.u8;
let block = alloc(c.int);
block = alloc(c.float);
[block, alloc(record), alloc(number), alloc(Format)] satisfies Block[];
alloc(Size) satisfies Block<typeof Point>;

// A pointer to a struct passes for a pointer to its base, and not the other way round.
const Thing = c.struct("Thing", { count: c.int });
const Widget = c.struct("Widget", { thing: Thing, width: c.int }, { base: "thing" });
const Button = c.struct("Button", { widget: Widget }, { base: "widget" });
const toolkit = dlopen("x", {
  ref: { args: [c.pointer(Thing)] },
  press: { args: [c.pointer(Button)] },
  button: { returns: c.pointer(Button) },
  widget: { returns: c.pointer(Widget) },
  owned: { returns: c.handle("Widget", { to: () => Widget }) },
  find: { args: [c.status(c.int), c.string, c.result(c.span(c.float, 2))], check() {} },
}).symbols;
toolkit.ref(toolkit.button());
toolkit.ref(alloc(Widget));
toolkit.ref(toolkit.owned());
// @ts-expect-error: nor is a handle of one
toolkit.press(toolkit.owned());
// @ts-expect-error: not every Widget is a Button
toolkit.press(toolkit.widget());
expectTypeOf(toolkit.find).toEqualTypeOf<(name: string | null) => Float32Array | null>();
