// bun-ffi-structs over bun:ffi, in both ways that its README shows: a new buffer for each value, and reusable storage.
import { dlopen, ptr } from "bun:ffi";
import { defineStruct } from "bun-ffi-structs";
import type { Contender } from "../works.ts";

export function bunFfiStructs(path: string): { usual: Contender; reusing: Contender } {
  const { symbols } = dlopen(path, {
    tick: { args: ["ptr"] },
    name_length: { args: ["ptr"], returns: "i32" },
    step: { args: ["ptr", "i32"] },
  });
  const Time = defineStruct([
    ["year", "u16"],
    ["month", "u16"],
    ["weekday", "u16"],
    ["day", "u16"],
    ["hour", "u16"],
    ["minute", "u16"],
    ["second", "u16"],
    ["milli", "u16"],
  ]);
  const Person = defineStruct([
    ["first", "cstring"],
    ["last", "cstring"],
  ]);
  const Particle = defineStruct([
    ["id", "i32"],
    ["flags", "i32"],
    ["x", "f64"],
    ["y", "f64"],
    ["z", "f64"],
  ]);
  const bytes = new DataView(new ArrayBuffer(2 ** 16));
  const address = ptr(bytes);
  const usual: Contender = {
    tick(time) {
      const packed = Time.pack(time);
      symbols.tick(ptr(packed));
      Object.assign(time, Time.unpack(packed));
    },
    nameLength: (person) => symbols.name_length(ptr(Person.pack(person))),
    step(particles, count) {
      const packed = Particle.packList(particles);
      symbols.step(ptr(packed), count);
      for (const [index, particle] of Particle.unpackList(packed, count).entries()) particles[index] = particle;
    },
  };
  const reusing: Contender = {
    tick(time) {
      Time.packInto(time, bytes, 0);
      symbols.tick(address);
      Time.unpackInto(bytes, time);
    },
    step(particles, count) {
      Particle.packListInto(particles, bytes, 0);
      symbols.step(address, count);
      for (let index = 0; index < count; index++)
        Particle.unpackInto(bytes, particles[index] as object, index * Particle.size);
    },
  };
  return { usual, reusing };
}
