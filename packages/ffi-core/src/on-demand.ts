// Modules that few programs need, each of which takes longer to load than a thousand functions take to bind. Bundlers
// follow a plain `require`, and Bun has one everywhere; Node's ES modules get theirs from the backend.
import { backend } from "./backend.ts";

interface Builtins {
  "node:fs": typeof import("node:fs");
  "node:path": typeof import("node:path");
  "node:url": typeof import("node:url");
}

export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return backend.require(name) as Builtins[Name];
}

export function iconvLite(): typeof import("iconv-lite") {
  return typeof require === "function"
    ? require("iconv-lite")
    : (backend.require("iconv-lite") as typeof import("iconv-lite"));
}
