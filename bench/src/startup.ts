// Prints the milliseconds that loading the backend, importing offsetof and binding 1,000 functions each take.
// Usage: startup LIBRARY, where the library exports f0 to f999.
import type { Signature, Type } from "offsetof";

const marks = [performance.now()];
await import(process.versions.bun ? "bun:ffi" : "koffi");
marks.push(performance.now());
const { c, dlopen } = await import("offsetof");
marks.push(performance.now());

const Point = c.struct("Point", { x: c.int, y: c.double, name: c.string });
const types = [c.int, c.u32, c.double, c.size_t, c.string, c.address, c.out(c.int), c.ptr(Point)];
const table: Record<string, Signature> = {};
for (let nth = 0; nth < 1000; nth++) {
  table[`f${nth}`] = { args: types.slice(nth % 8, (nth % 8) + (nth % 5)), returns: types[nth % 6] as Type };
}
dlopen(process.argv[2] ?? "", table);
marks.push(performance.now());
console.log(JSON.stringify(marks.slice(1).map((mark, index) => mark - (marks[index] as number))));
