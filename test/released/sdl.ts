// npx offsetof import SDL.h --pkg-config sdl2 --only 'SDL_*' -o test/released/bindings/sdl.ts
import { alloc, dlopen } from "offsetof";
import { functions, SDL_Event, SDL_INIT_VIDEO, SDL_MOUSEMOTION } from "./bindings/sdl.ts";

const sdl = dlopen(["libSDL2-2.0.so.0", "libSDL2.dylib"], functions).symbols;

// The dummy driver needs no screen.
sdl.SDL_SetHint("SDL_VIDEODRIVER", "dummy");
if (sdl.SDL_Init(SDL_INIT_VIDEO) !== 0) throw new Error(`SDL: ${sdl.SDL_GetError()}`);
console.log("driver:", sdl.SDL_GetCurrentVideoDriver());

// An SDL_Event is a union: it is written as one member, and its `type` says which one to read.
const event = alloc(SDL_Event, { motion: { type: SDL_MOUSEMOTION, x: 320, y: -240 } });
sdl.SDL_PushEvent(event);
event.write({ type: 0 });

while (sdl.SDL_PollEvent(event)) {
  const { type, motion } = event.view;
  if (type === SDL_MOUSEMOTION) console.log(`the mouse moved to ${motion.x}, ${motion.y}`);
}
event.free();
sdl.SDL_Quit();
