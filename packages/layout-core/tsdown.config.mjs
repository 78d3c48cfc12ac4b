import { library } from "../../scripts/bundle-options.mjs";

export default library({ index: "src/index.ts", win32: "src/win32.ts" });
