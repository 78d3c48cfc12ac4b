import { bundle, library } from "./scripts/bundle-options.mjs";

export default [
  library({
    node: "packages/adapter-node/src/index.ts",
    "node-win32": "packages/adapter-node/src/win32.ts",
    bun: "packages/adapter-bun/src/index.ts",
    "bun-win32": "packages/adapter-bun/src/win32.ts",
  }),
  library({ verify: "packages/toolchain/src/verify/index.ts" }),
  // Programs are bundled apart, so that importing the library loads nothing of theirs.
  { ...bundle, format: ["esm"], dts: false, entry: { cli: "packages/cli/src/main.ts" } },
  { ...bundle, format: ["esm"], dts: false, entry: { "conformance-worker": "conformance/src/worker/main.ts" } },
];
