// koffi's own marshalling, as its guide shows it.
import koffi from "koffi";
import type { Contender, Point } from "../works.ts";

export function koffiMarshalling(path: string): Contender {
  const library = koffi.load(path);
  const u16 = "uint16_t";
  koffi.struct("Time", {
    year: u16,
    month: u16,
    weekday: u16,
    day: u16,
    hour: u16,
    minute: u16,
    second: u16,
    milli: u16,
  });
  koffi.struct("Vec3", { x: "float", y: "float", z: "float" });
  koffi.struct("Person", { first: "const char *", last: "const char *" });
  koffi.struct("Particle", { id: "int32_t", flags: "int32_t", x: "double", y: "double", z: "double" });
  const PointType = koffi.struct("Point", { x: "int32_t", y: "int32_t" });
  koffi.proto("int Compare(const void *, const void *)");
  const sort = library.func("int32_t sort_points(Point *, int32_t, Compare *)");
  return {
    tick: library.func("void tick(_Inout_ Time *)"),
    dot: library.func("float dot(Vec3, Vec3)"),
    sum: library.func("Vec3 sum(Vec3, Vec3)"),
    nameLength: library.func("int32_t name_length(const Person *)"),
    step: library.func("void step(_Inout_ Particle *, int32_t)"),
    sortPoints: (points, count, compare) =>
      sort(points, count, (a: unknown, b: unknown) =>
        compare(koffi.decode(a, PointType) as Point, koffi.decode(b, PointType) as Point),
      ),
    add: library.func("int32_t add(int32_t, int32_t)"),
  };
}
