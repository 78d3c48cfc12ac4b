import { adapterLibrary, declarations } from "../../scripts/bundle-options.mjs";

const entries = { index: "src/index.ts", win32: "src/win32.ts" };

export default [...adapterLibrary(entries), ...declarations(entries)];
