// The 15 kinds of call. The other FFIs get their fastest way: no checks, and buffers that are made once.
import koffi from "koffi";
import { c, callback } from "offsetof";
import type { Binders, Row } from "../row.ts";
import { sample } from "./text.ts";

export function numberRows({ ours, theirs, own }: Binders): Row[] {
  return [
    {
      title: "No arguments",
      args: () => [],
      offsetof: ours("nothing", {}),
      koffi: [theirs("void nothing()")],
      own: [own?.bind("nothing", [], "void")],
    },
    {
      title: "Two `int`s",
      args: (nth) => [nth, 40],
      offsetof: ours("add", { args: [c.int, c.int], returns: c.int }),
      koffi: [theirs("int add(int, int)")],
      own: [own?.bind("add", ["i32", "i32"], "i32")],
    },
    {
      title: "Three floats",
      args: (nth) => [nth + 0.5, 2.5, 0.25],
      offsetof: ours("blend", { args: [c.float, c.float, c.float], returns: c.float }),
      koffi: [theirs("float blend(float, float, float)")],
      own: [own?.bind("blend", ["f32", "f32", "f32"], "f32")],
    },
    {
      title: "Eight mixed numbers",
      args: (nth) => [nth, 0.5, 7, 1.5, -3, 2.25, 200, -nth - 1],
      offsetof: ours("mixed", {
        args: [c.i32, c.double, c.u32, c.float, c.i16, c.double, c.u8, c.i32],
        returns: c.double,
      }),
      koffi: [theirs("double mixed(int32_t, double, uint32_t, float, int16_t, double, uint8_t, int32_t)")],
      own: [own?.bind("mixed", ["i32", "f64", "u32", "f32", "i16", "f64", "u8", "i32"], "f64")],
    },
    {
      title: "A 64-bit integer, in and out",
      args: (nth) => [2n ** 60n + BigInt(nth)],
      offsetof: ours("doubled", { args: [c.u64], returns: c.u64 }),
      koffi: [theirs("uint64_t doubled(uint64_t)")],
      own: [own?.bind("doubled", ["u64"], "u64")],
    },
  ];
}

export function pointerRows({ ours, theirs, own }: Binders): Row[] {
  const addressAt = ours("address_of", { args: [c.int], returns: c.address });
  const half = new Int32Array(new ArrayBuffer(4));
  const halfAt = own?.pointerTo(koffi.address(half));
  const [theirHalve, ownHalve] = [theirs("void halve(int, void *)"), own?.bind("halve", ["i32", "pointer"], "void")];
  const plusOne = (value: number): number => value + 1;
  const Unary = c.fn({ args: [c.int], returns: c.int });
  const [ourCallback, ownCallback] = [callback(Unary, plusOne), own?.callback(plusOne)];
  const theirCallback = koffi.register(plusOne, koffi.pointer(koffi.proto("int", ["int"])));
  const theirApply = theirs("int apply(void *, int)");
  return [
    {
      title: "An address as an argument",
      args: (nth) => [addressAt(nth)],
      offsetof: ours("low_bits", { args: [c.address], returns: c.int }),
      koffi: [theirs("int low_bits(const void *)")],
      own: [own?.bind("low_bits", ["pointer"], "i32")],
      ownArgs: (nth) => [own?.pointerTo(addressAt(nth) as bigint)],
    },
    {
      title: "A typed array",
      args: (nth) => [new Uint8Array(4096).fill(nth)],
      offsetof: ours("first_byte", { args: [c.ptr(c.bytes())], returns: c.int }),
      koffi: [theirs("int first_byte(const uint8_t *)")],
      own: [
        own?.bind("first_byte", ["buffer"], "i32"),
        own?.name === "node:ffi" ? own.bind("first_byte", ["pointer"], "i32") : undefined,
      ],
    },
    {
      title: "An out parameter",
      args: (nth) => [nth * 2],
      offsetof: ours("halve", { args: [c.int, c.result(c.int)] }),
      koffi: [
        (value: number) => {
          theirHalve(value, half);
          return half[0];
        },
      ],
      own: ownHalve && [
        (value: number) => {
          ownHalve(value, halfAt);
          return half[0];
        },
      ],
    },
    {
      title: "A callback",
      args: (nth) => [ourCallback, nth],
      offsetof: ours("apply", { args: [Unary, c.int], returns: c.int }),
      koffi: [(_: unknown, value: number) => theirApply(theirCallback, value)],
      own: [own?.bind("apply", ["pointer", "i32"], "i32")],
      ownArgs: (nth) => [ownCallback, nth],
    },
  ];
}

export function stringRows({ ours, theirs, own }: Binders): Row[] {
  const room = Buffer.from(new ArrayBuffer(1024));
  const roomAt = own?.pointerTo(koffi.address(room));
  const firstByte = own?.bind("first_byte", ["pointer"], "i32");
  const encoder = new TextEncoder();
  const argument = (length: number): Row => ({
    title: `A string of ${length} characters`,
    args: (nth) => [sample({ length }, nth)],
    offsetof: ours("first_byte", { args: [c.string], returns: c.int }),
    koffi: [theirs("int first_byte(const char *)")],
    own: firstByte && [
      own?.bindTakingText?.("first_byte"),
      (text: string) => {
        room[room.write(text)] = 0;
        return firstByte(roomAt);
      },
      (text: string) => {
        room[encoder.encodeInto(text, room).written] = 0;
        return firstByte(roomAt);
      },
    ],
  });
  const result: Row = {
    title: "A string result of 36",
    args: (nth) => [nth],
    offsetof: ours("label", { args: [c.int], returns: c.string }),
    koffi: [theirs("const char *label(int)")],
    own: own?.bindGivingText("label"),
  };
  return [argument(12), argument(100), result];
}

type Vec3 = Record<"x" | "y" | "z", number>;
const timeMembers = ["year", "month", "weekday", "day", "hour", "minute", "second", "milli"] as const;
type Time = Record<(typeof timeMembers)[number], number>;

export function smallRecordRows({ ours, theirs, own }: Binders): Row[] {
  const Time = c.struct("Time", Object.fromEntries(timeMembers.map((name) => [name, c.u16])));
  const Vec3 = c.struct("Vec3", { x: c.float, y: c.float, z: c.float });
  koffi.struct("Time", Object.fromEntries(timeMembers.map((name) => [name, "uint16_t"])));
  koffi.struct("Vec3", { x: "float", y: "float", z: "float" });
  const time = new Uint16Array(new ArrayBuffer(16));
  const timeAt = own?.pointerTo(koffi.address(time));
  const secondsIn = own?.bind("seconds_in", ["pointer"], "i32");
  const [first, second] = [new Float32Array(new ArrayBuffer(12)), new Float32Array(new ArrayBuffer(12))];
  const packed = (into: Float32Array, { x, y, z }: Vec3): Float32Array => {
    into[0] = x;
    into[1] = y;
    into[2] = z;
    return into;
  };
  const floats = ["f32", "f32", "f32"] as const;
  const dot = own?.bindRecords?.("dot", [[...floats], [...floats]], "f32");
  const sum = own?.bindRecords?.("sum", [[...floats], [...floats]], [...floats]);
  const vec = (seed: number): Vec3 => ({ x: seed + 0.5, y: seed - 1.25, z: seed * 2 + 0.75 });
  return [
    {
      title: "A record by pointer",
      args: (nth) => [{ year: 2000, month: 5, weekday: 2, day: 9, hour: 13, minute: 7, second: nth, milli: 0 }],
      offsetof: ours("seconds_in", { args: [c.ptr(Time)], returns: c.int }),
      koffi: [theirs("int seconds_in(const Time *)")],
      own: secondsIn && [
        (given: Time) => {
          time[0] = given.year;
          time[1] = given.month;
          time[2] = given.weekday;
          time[3] = given.day;
          time[4] = given.hour;
          time[5] = given.minute;
          time[6] = given.second;
          time[7] = given.milli;
          return secondsIn(timeAt);
        },
      ],
    },
    {
      title: "Two `Vec3` by value",
      args: (nth) => [vec(nth), vec(-nth)],
      offsetof: ours("dot", { args: [Vec3, Vec3], returns: c.float }),
      koffi: [theirs("float dot(Vec3, Vec3)")],
      own: dot && [(a: Vec3, b: Vec3) => dot(packed(first, a), packed(second, b))],
    },
    {
      title: "Two `Vec3` by value, and one back",
      args: (nth) => [vec(nth), vec(3)],
      offsetof: ours("sum", { args: [Vec3, Vec3], returns: Vec3 }),
      koffi: [theirs("Vec3 sum(Vec3, Vec3)")],
      own: sum && [
        (a: Vec3, b: Vec3) => {
          const result = new Float32Array(sum(packed(first, a), packed(second, b)).buffer);
          return { x: result[0], y: result[1], z: result[2] };
        },
      ],
    },
  ];
}
