// Prints the milliseconds that loading the backend, importing offsetof, binding 1,000 functions and making the first
// call each take. Usage: startup LIBRARY, where the library exports f0 to f999.
import { createRequire } from "node:module";
import type { Signature, Type } from "offsetof";

const marks = [performance.now()];
await import(process.versions.bun ? "bun:ffi" : "koffi");
// koffi has an entry of its own for each kind of module, and a release may use either.
if (!process.versions.bun) createRequire(import.meta.url)("koffi");
marks.push(performance.now());
const { c, dlopen } = await import("offsetof");
marks.push(performance.now());

const Point = c.struct("Point", { x: c.int, y: c.double, name: c.string });
const Visit = c.fn({ args: [c.ptr(Point), c.address], returns: c.int });
const results = [c.int, c.u32, c.double, c.size_t, c.string, c.address, Point];
const types = [...results, c.out(c.int), c.ptr(Point), c.inout(Point), Visit, c.ptr(c.bytes())];
const table: Record<string, Signature> = {};
for (let nth = 0; nth < 1000; nth++) {
  table[`f${nth}`] = { args: types.slice(nth % 12, (nth % 12) + (nth % 5)), returns: results[nth % 7] as Type };
}
const { symbols } = dlopen(process.argv[2] ?? "", table);
marks.push(performance.now());
if ((symbols.f1 as (value: number) => unknown)(1) !== 1) throw new Error("f1 gave the wrong result");
marks.push(performance.now());
console.log(JSON.stringify(marks.slice(1).map((mark, index) => mark - (marks[index] as number))));
