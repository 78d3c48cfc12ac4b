import { declarations, moduleLibrary } from "../../scripts/bundle-options.mjs";

const entries = { index: "src/index.ts", win32: "src/win32.ts" };

export default [moduleLibrary("library", entries), ...declarations(entries)];
