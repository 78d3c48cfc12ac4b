// The floor with only the checks that offsetof makes written in by hand, for the works that take a few cycles. What it
// costs over the floor is the engine's price for those checks.
import type { Contender } from "../works.ts";
import type { BareBackend } from "./bare.ts";

export function checkedFloor({ bind }: BareBackend): Contender {
  const add = bind("add", ["i32", "i32"], "i32");
  const record = new DataView(new ArrayBuffer(8));
  record.setInt32(4, 7, true);
  // Written once, so that the engine cannot take it for a constant.
  const memory = { isFreed: true };
  memory.isFreed = false;
  return {
    add(a, b) {
      if (typeof a !== "number" || (a | 0) !== a || typeof b !== "number" || (b | 0) !== b) throw new RangeError();
      return add(a, b);
    },
    memberAfterFree(value) {
      if (memory.isFreed || typeof value !== "number" || (value | 0) !== value) throw new RangeError();
      record.setInt32(0, value, true);
      if (memory.isFreed) throw new RangeError();
      return record.getInt32(4, true);
    },
  };
}
