export * from "../memory/typed-arrays.ts";
