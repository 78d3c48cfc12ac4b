// Runs a script that calls JavaScript. Most of what it uses are the header's macros, and no compiler is needed.
import { callback } from "offsetof";
import * as h from "./bindings.ts";

const lua = h.open().symbols;

// Lua keeps this function, so it is a `callback` that outlives the state.
using hypot = callback(h.lua_CFunction, (state) => {
  const numbers = Array.from({ length: lua.lua_gettop(state) }, (_, index) => lua.lua_tonumber(state, index + 1));
  lua.lua_pushnumber(state, Math.hypot(...numbers));
  return 1;
});

using state = lua.luaL_newstate();
lua.luaL_openlibs(state);
lua.lua_register(state, "hypot", hypot);

const script = `
  function describe(a, b)
    assert(b > 0, "a side must be positive")
    return ("%g by %g has a diagonal of %g"):format(a, b, hypot(a, b))
  end`;
if (lua.luaL_dostring(state, script)) throw new Error(`${lua.lua_tostring(state, -1)}`);

for (const side of [4, -4]) {
  lua.lua_getglobal(state, "describe");
  lua.lua_pushinteger(state, 3);
  lua.lua_pushnumber(state, side);
  const status = lua.lua_pcall(state, 2, 1, 0);
  console.log(status === h.LUA_OK ? "result:" : "error:", lua.lua_tostring(state, -1));
  lua.lua_pop(state, 1);
}
console.log("left on the stack:", lua.lua_gettop(state));
