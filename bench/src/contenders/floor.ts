// The floor: code for each function alone, with no checks, over one buffer at a fixed address. It knows that text is
// ASCII, that calls do not nest, and that this is System V x86-64.
import type { Contender, Particle, Point, Vec3 } from "../works.ts";
import type { BareBackend } from "./bare.ts";

export function floor({ bind, addressOf, comparator }: BareBackend): Contender {
  const bytes = new DataView(new ArrayBuffer(2 ** 25));
  const address = addressOf(bytes.buffer);
  const tick = bind("tick", ["pointer"]);
  const dot = bind("dot", ["f64", "f64", "f64", "f64"], "f32");
  const sumInto = bind("sum_into", ["f64", "f64", "f64", "f64", "pointer"]);
  const nameLength = bind("name_length", ["pointer"], "i32");
  const step = bind("step", ["pointer", "i32"]);
  const sortPoints = bind("sort_points", ["pointer", "i32", "pointer"], "i32");
  const record = new DataView(new ArrayBuffer(8));
  record.setInt32(4, 7, true);

  const putVec = (at: number, { x, y, z }: Vec3): void => {
    bytes.setFloat32(at, x, true);
    bytes.setFloat32(at + 4, y, true);
    bytes.setFloat32(at + 8, z, true);
  };
  const eightbyte = (at: number): number => bytes.getFloat64(at, true);
  const putText = (pointerAt: number, at: number, text: string): void => {
    for (let index = 0; index < text.length; index++) bytes.setUint8(at + index, text.charCodeAt(index));
    bytes.setUint8(at + text.length, 0);
    bytes.setInt32(pointerAt, (address + at) | 0, true);
    bytes.setInt32(pointerAt + 4, ((address + at) / 2 ** 32) | 0, true);
  };
  const pointAt = (at: number): Point => ({ x: bytes.getInt32(at, true), y: bytes.getInt32(at + 4, true) });
  let comparing: (a: Point, b: Point) => number;
  const compareAt = comparator((a, b) => comparing(pointAt((a - address) | 0), pointAt((b - address) | 0)));

  return {
    add: bind("add", ["i32", "i32"], "i32"),
    tick(time) {
      bytes.setUint16(0, time.year, true);
      bytes.setUint16(2, time.month, true);
      bytes.setUint16(4, time.weekday, true);
      bytes.setUint16(6, time.day, true);
      bytes.setUint16(8, time.hour, true);
      bytes.setUint16(10, time.minute, true);
      bytes.setUint16(12, time.second, true);
      bytes.setUint16(14, time.milli, true);
      tick(address);
      time.year = bytes.getUint16(0, true);
      time.month = bytes.getUint16(2, true);
      time.weekday = bytes.getUint16(4, true);
      time.day = bytes.getUint16(6, true);
      time.hour = bytes.getUint16(8, true);
      time.minute = bytes.getUint16(10, true);
      time.second = bytes.getUint16(12, true);
      time.milli = bytes.getUint16(14, true);
    },
    dot(a, b) {
      putVec(0, a);
      putVec(16, b);
      return dot(eightbyte(0), eightbyte(8), eightbyte(16), eightbyte(24));
    },
    sum(a, b) {
      putVec(0, a);
      putVec(16, b);
      sumInto(eightbyte(0), eightbyte(8), eightbyte(16), eightbyte(24), address + 32);
      return { x: bytes.getFloat32(32, true), y: bytes.getFloat32(36, true), z: bytes.getFloat32(40, true) };
    },
    nameLength({ first, last }) {
      putText(0, 16, first);
      putText(8, 64, last);
      return nameLength(address);
    },
    step(particles, count) {
      for (let index = 0, at = 0; index < count; index++, at += 32) {
        const particle = particles[index] as Particle;
        bytes.setInt32(at, particle.id, true);
        bytes.setInt32(at + 4, particle.flags, true);
        bytes.setFloat64(at + 8, particle.x, true);
        bytes.setFloat64(at + 16, particle.y, true);
        bytes.setFloat64(at + 24, particle.z, true);
      }
      step(address, count);
      for (let index = 0, at = 0; index < count; index++, at += 32) {
        const particle = particles[index] as Particle;
        particle.id = bytes.getInt32(at, true);
        particle.flags = bytes.getInt32(at + 4, true);
        particle.x = bytes.getFloat64(at + 8, true);
        particle.y = bytes.getFloat64(at + 16, true);
        particle.z = bytes.getFloat64(at + 24, true);
      }
    },
    sortPoints(points, count, compare) {
      for (let index = 0; index < count; index++) {
        const point = points[index] as Point;
        bytes.setInt32(index * 8, point.x, true);
        bytes.setInt32(index * 8 + 4, point.y, true);
      }
      comparing = compare;
      return sortPoints(address, count, compareAt);
    },
    member(value) {
      record.setInt32(0, value, true);
      return record.getInt32(4, true);
    },
    memberAfterFree(value) {
      record.setInt32(0, value, true);
      return record.getInt32(4, true);
    },
  };
}
