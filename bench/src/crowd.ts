import { alloc, c, dlopen } from "offsetof";

const TYPES = 300;

/** Uses hundreds of other types and signatures first, so that any code which they share has gone megamorphic. */
export function crowd(path: string): void {
  const scalars = [c.u8, c.i16, c.i32, c.u32, c.float, c.double];
  for (let index = 0; index < TYPES; index++) {
    const keys = Array.from({ length: 2 + (index % 5) }, (_, nth) => `m${index}_${nth}`);
    const members = Object.fromEntries(
      keys.map((key, nth) => [key, scalars[(index + nth) % scalars.length] as c.Type<number>]),
    );
    const Plain = c.struct(`Plain${index}`, { ...members, x: c.i32, y: c.i32 });
    const Named = c.struct(`Named${index}`, { first: c.string, last: index % 2 ? c.string : c.string16, plain: Plain });
    const Compare = c.fn({
      args: [c.ptr(c.struct(`Key${index}`, { [`k${index}`]: c.i32 })), c.address],
      returns: c.int,
    });
    const { symbols } = dlopen(path, {
      first_byte: { args: [c.inout(Plain)], returns: c.u8 },
      low_bits: { args: [c.ptr(Named)], returns: c.i32 },
      add: { args: [c.i32, c.i32, Plain], returns: c.i32 },
      step: { args: [c.inout(c.array(Plain)), c.i32] },
      sort_points: { args: [c.ptr(c.array(c.i64, { arg: 1 })), c.i32, Compare], returns: c.i32 },
    });
    const plain = { ...Object.fromEntries(keys.map((key) => [key, 1])), x: 1, y: 2 };
    const block = alloc(Plain, plain);
    for (let round = 0; round < 40; round++) {
      symbols.first_byte(plain);
      symbols.low_bits({ first: "ab", last: "cd", plain });
      symbols.add(1, 2, plain);
      symbols.step([plain, plain], 0);
      symbols.sort_points([3, 1, 2], 3, () => 0);
      block.view.x = block.view.y;
    }
    block.free();
  }
}
