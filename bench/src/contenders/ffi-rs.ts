// ffi-rs, with functions defined once. It takes no float as an argument, has no in/out parameter, and runs
// a callback only after the call, so it does two of the works.
import { DataType, define, open } from "ffi-rs";
import type { Contender } from "../works.ts";

export function ffiRs(path: string): Contender {
  const library = "work";
  open({ library, path });
  const bound = define({
    add: { library, retType: DataType.I32, paramsType: [DataType.I32, DataType.I32] },
    name_length: { library, retType: DataType.I32, paramsType: [{ first: DataType.String, last: DataType.String }] },
  } as never) as Record<"add" | "name_length", (args: unknown[]) => never>;
  return {
    add: (a, b) => bound.add([a, b]),
    nameLength: (person) => bound.name_length([person]),
  };
}
