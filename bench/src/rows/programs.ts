// Calls as larger programs make them: through an imported module, on a COM object, and by the thousand for a game's frame.
import koffi from "koffi";
import { c, read } from "offsetof";
import { comInterface, IUnknown } from "offsetof/win32";
import type { Bound } from "../own-ffi.ts";
import type { Binders, Row, Run } from "../row.ts";
import { copyOf } from "../timing.ts";

/** Two of the kinds again, through the exports of the module that `offsetof import` wrote for calls.h. */
export function importedRows(kinds: readonly Row[], module: Readonly<Record<string, Run>>): Row[] {
  return Object.entries({ add: "Two `int`s", sum: "Two `Vec3` by value, and one back" }).map(([name, title]) => ({
    ...(kinds.find((row) => row.title === title) as Row),
    title: `An imported module's export: ${title.replace("Two", "two")}`,
    offsetof: module[name] as Run,
  }));
}

export function methodRow({ ours, own }: Binders): Row {
  const ICounter = comInterface("ICounter", "6f1d0c52-93b7-4e0a-8c41-2d5e7a9b3f60", IUnknown, {
    Next: { args: [c.int, c.result(c.int)] },
  });
  const counter = ours("counter", { returns: ICounter })() as NonNullable<c.Infer<typeof ICounter>>;
  const next = read(c.array(c.address, 4), read(c.address, counter.address))[3] as bigint;
  const result = new Int32Array(new ArrayBuffer(4));
  const byHand = (method: Bound, self: unknown, resultAt: unknown) => (value: number) => {
    if (method(self, value, resultAt) < 0) throw new Error("the method failed");
    return result[0];
  };
  const resultAt = koffi.address(result);
  const ownNext = own?.bindAddress?.(next, ["pointer", "i32", "pointer"], "i32");
  const theirNext = koffi.decode(next, koffi.proto("int", ["void *", "int", "void *"]));
  return {
    title: "A COM method",
    args: (nth) => [nth],
    offsetof: (value: number) => counter.Next(value),
    koffi: [byHand(theirNext, counter.address, resultAt)],
    own: ownNext && [byHand(ownNext, own?.pointerTo(counter.address), own?.pointerTo(resultAt))],
  };
}

type Game = Record<"moved" | "draw_box" | "draw_line" | "draw_circle" | "end_frame", Bound>;
type Sprite = Record<"place" | "speed", { x: number; y: number }> & { colour: Record<"r" | "g" | "b" | "a", number> };

/** Four calls for each sprite. */
function frame({ moved, draw_box, draw_line, draw_circle, end_frame }: Game) {
  return (sprites: readonly Sprite[]): number => {
    for (const { place, speed, colour } of sprites) {
      const next = moved(place, speed, 0.25);
      draw_box({ x: next.x, y: next.y, width: 16, height: 24.5 }, colour);
      draw_line(place, next, colour);
      draw_circle(next, 4.5, colour);
    }
    return end_frame();
  };
}

/** Only Deno's own FFI has records by value, and it is far slower at them than koffi: see the rows for `Vec3`. */
export function frameRow({ ours, theirs }: Binders): Row {
  const Vec2 = c.struct("Vec2", { x: c.float, y: c.float });
  const Box = c.struct("Box", { x: c.float, y: c.float, width: c.float, height: c.float });
  const Colour = c.struct("Colour", { r: c.u8, g: c.u8, b: c.u8, a: c.u8 });
  koffi.struct("Vec2", { x: "float", y: "float" });
  koffi.struct("Box", { x: "float", y: "float", width: "float", height: "float" });
  koffi.struct("Colour", { r: "uint8_t", g: "uint8_t", b: "uint8_t", a: "uint8_t" });
  const sprites = Array.from(
    { length: 2500 },
    (_, nth): Sprite => ({
      place: { x: nth + 0.5, y: nth / 4 + 0.125 },
      speed: { x: 1.5, y: -0.75 },
      colour: { r: nth & 255, g: 128, b: 0, a: 255 },
    }),
  );
  return {
    title: "A game's frame: 10,000 calls with small records",
    args: () => [sprites],
    offsetof: copyOf(frame)({
      moved: ours("moved", { args: [Vec2, Vec2, c.float], returns: Vec2 }),
      draw_box: ours("draw_box", { args: [Box, Colour] }),
      draw_line: ours("draw_line", { args: [Vec2, Vec2, Colour] }),
      draw_circle: ours("draw_circle", { args: [Vec2, c.float, Colour] }),
      end_frame: ours("end_frame", { returns: c.double }),
    }),
    koffi: [
      copyOf(frame)({
        moved: theirs("Vec2 moved(Vec2, Vec2, float)"),
        draw_box: theirs("void draw_box(Box, Colour)"),
        draw_line: theirs("void draw_line(Vec2, Vec2, Colour)"),
        draw_circle: theirs("void draw_circle(Vec2, float, Colour)"),
        end_frame: theirs("double end_frame()"),
      }),
    ],
  };
}
