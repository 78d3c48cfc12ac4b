import type { ImportConfig } from "offsetof";

export default {
  header: ["lua.h", "lauxlib.h", "lualib.h"],
  pkgConfig: "lua5.4",
  library: { name: "lua5.4" },
  output: "bindings.ts",
  handles: { lua_State: "lua_close" },
  owned: { "luaL_newstate(return)": true },
  text: "lua_tolstring(return)",
  errors: { luaL_newstate: { when: "null" } },
} satisfies ImportConfig;
