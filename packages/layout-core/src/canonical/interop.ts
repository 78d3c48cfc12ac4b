// The records of .NET's marshalling samples. Their C is in native/include/interop_types.h.
import * as c from "../types/c.ts";
import { type Spec, spec } from "./spec.ts";

export const MYPERSON = c.struct("MYPERSON", { first: c.string, last: c.string });
export const MYPERSON2 = c.struct("MYPERSON2", { person: c.ptr(MYPERSON), age: c.int });
export const MYPERSON3 = c.struct("MYPERSON3", { person: MYPERSON, age: c.int });
export const MYARRAYSTRUCT = c.struct("MYARRAYSTRUCT", { flag: c.bool, vals: c.array(c.int, 3) });
export const MYPOINT = c.struct("MYPOINT", { x: c.int, y: c.int });
export const MYSTRSTRUCT2 = c.struct("MYSTRSTRUCT2", { buffer: c.string, size: c.uint });
export const MYUNION = c.union("MYUNION", { number: c.int, d: c.double });
export const MYUNION2 = c.union("MYUNION2", { i: c.int, str: c.chars(128) });

const markLee = { first: "Mark", last: "Lee" };
const nobody = { first: null, last: null };

export const interopSpecs: readonly Spec[] = [
  spec(MYPERSON, { value: markLee, nulls: nobody }),
  spec(MYPERSON2, { value: { person: markLee, age: 30 }, nulls: { person: null } }),
  spec(MYPERSON3, { value: { person: { first: "John", last: "Evans" }, age: 27 }, nulls: { person: nobody } }),
  spec(MYARRAYSTRUCT, { value: { flag: false, vals: [1, 4, 9] } }),
  spec(MYPOINT, { value: { x: 3, y: -4 } }),
  spec(MYSTRSTRUCT2, { value: { buffer: "***", size: 4 }, nulls: { buffer: null } }),
  spec(MYUNION, [
    { arm: "number", value: { number: 99 } },
    { arm: "d", value: { d: 99.99 } },
  ]),
  spec(MYUNION2, [
    { arm: "i", value: { i: 99 } },
    { arm: "str", value: { str: "*** string ***" } },
  ]),
];
