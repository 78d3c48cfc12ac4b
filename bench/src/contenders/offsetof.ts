import { alloc, c, dlopen } from "offsetof";
import type { Contender } from "../works.ts";

const { u16 } = c;
const Time = c.struct("Time", {
  year: u16,
  month: u16,
  weekday: u16,
  day: u16,
  hour: u16,
  minute: u16,
  second: u16,
  milli: u16,
});
const Vec3 = c.struct("Vec3", { x: c.float, y: c.float, z: c.float });
const Person = c.struct("Person", { first: c.string, last: c.string });
const Particle = c.struct("Particle", { id: c.i32, flags: c.i32, x: c.double, y: c.double, z: c.double });
const Point = c.struct("Point", { x: c.i32, y: c.i32 });
const Compare = c.fn({ args: [c.ptr(Point), c.ptr(Point)], returns: c.int });

export function offsetof(path: string): Contender {
  const { symbols } = dlopen(path, {
    tick: { args: [c.inout(Time)] },
    dot: { args: [Vec3, Vec3], returns: c.float },
    sum: { args: [Vec3, Vec3], returns: Vec3 },
    nameLength: { symbol: "name_length", args: [c.ptr(Person)], returns: c.i32 },
    step: { args: [c.inout(c.array(Particle, { arg: 1 })), c.i32] },
    sortPoints: { symbol: "sort_points", args: [c.ptr(c.array(Point, { arg: 1 })), c.i32, Compare], returns: c.i32 },
    add: { args: [c.i32, c.i32], returns: c.i32 },
  });
  const { view } = alloc(Point, { x: 0, y: 7 });
  const member = (value: number): number => {
    view.x = value;
    return view.y;
  };
  const Size = c.struct("Size", { x: c.i32, y: c.i32 });
  const [freed, kept] = [alloc(Size), alloc(Size, { x: 0, y: 7 }).view];
  freed.view.x = 1;
  freed.free();
  const memberAfterFree = (value: number): number => {
    kept.x = value;
    return kept.y;
  };
  return { ...symbols, member, memberAfterFree } as Contender;
}
