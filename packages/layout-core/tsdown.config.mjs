import { declarations, wholeLibrary } from "../../scripts/bundle-options.mjs";

const entries = { index: "src/index.ts", win32: "src/win32.ts" };

export default [...wholeLibrary(entries), ...declarations(entries)];
