import { adapterLibrary, declarations } from "../../scripts/bundle-options.mjs";

export default [
  adapterLibrary("src", { library: "library", index: "index", win32: "win32" }),
  ...declarations({ index: "src/index.ts", win32: "src/win32.ts" }),
];
