// The pieces of work, their inputs, and what offsetof must reach on each.

export type Time = Record<"year" | "month" | "weekday" | "day" | "hour" | "minute" | "second" | "milli", number>;
export type Vec3 = { x: number; y: number; z: number };
export type Person = { first: string; last: string };
export type Particle = { id: number; flags: number; x: number; y: number; z: number };
export type Point = { x: number; y: number };

/** One way to do the work. What it cannot express, it leaves out. */
export interface Contender {
  tick?(time: Time): void;
  dot?(a: Vec3, b: Vec3): number;
  sum?(a: Vec3, b: Vec3): Vec3;
  nameLength?(person: Person): number;
  step?(particles: Particle[], count: number): void;
  sortPoints?(points: Point[], count: number, compare: (a: Point, b: Point) => number): number;
  add?(a: number, b: number): number;
  /** Stores a member of a record in native memory, and loads one. */
  member?(value: number): number;
  /** The same, for a type of which another record has been freed. */
  memberAfterFree?(value: number): number;
}

export interface Work {
  readonly title: string;
  readonly method: keyof Contender;
  /** The arguments of the nth of eight calls that are made in turn, so that no check can be lifted out of the loop. */
  args(nth: number): unknown[];
  /** The least speed-up over koffi's marshalling and over bun-ffi-structs, and the most cost over the floor. */
  readonly goal: { readonly koffi?: number; readonly "bun-ffi-structs"?: number; readonly floor: number };
}

const vec = (seed: number): Vec3 => ({ x: seed + 0.5, y: seed - 1.25, z: seed * 2 + 0.75 });
const names = ["John", "Evans", "Mark", "Lee", "Olivia", "Okafor", "Mei", "Lindqvist", "Ana"];
const byX = (a: Point, b: Point): number => a.x - b.x;

export function particles(count: number): Particle[] {
  return Array.from({ length: count }, (_, id) => ({ id, flags: id & 3, x: id + 0.5, y: id - 0.25, z: 0.5 }));
}

export const works: readonly Work[] = [
  {
    title: "Eight integers, in and out",
    method: "tick",
    args: (nth) => [{ year: 2000 + nth, month: 5, weekday: 2, day: 9, hour: 13, minute: 7, second: nth, milli: 0 }],
    goal: { koffi: 10, "bun-ffi-structs": 5, floor: 2 },
  },
  {
    title: "Two Vec3 by value, scalar result",
    method: "dot",
    args: (nth) => [vec(nth), vec(-nth)],
    goal: { koffi: 5, floor: 2 },
  },
  {
    title: "Two Vec3 by value, Vec3 result",
    method: "sum",
    args: (nth) => [vec(nth), vec(3)],
    goal: { koffi: 3, floor: 2 },
  },
  {
    title: "Two short strings, by pointer",
    method: "nameLength",
    args: (nth) => [{ first: names[nth], last: names[nth + 1] }],
    goal: { koffi: 3, floor: 2 },
  },
  {
    title: "1,000 records in and out",
    method: "step",
    args: () => [particles(1000), 1000],
    goal: { koffi: 30, floor: 2 },
  },
  {
    title: "qsort of 100 with a callback",
    method: "sortPoints",
    args: (nth) => [Array.from({ length: 100 }, (_, y) => ({ x: ((y + nth) * 37) % 101, y })), 100, byX],
    goal: { koffi: 2, floor: 2 },
  },
  { title: "Scalars only", method: "add", args: (nth) => [nth, 40], goal: { floor: 1.2 } },
  { title: "A member through a live view", method: "member", args: (nth) => [nth], goal: { floor: 1.5 } },
  {
    title: "The same, once a view of its type was freed",
    method: "memberAfterFree",
    args: (nth) => [nth],
    goal: { floor: 1.5 },
  },
];
