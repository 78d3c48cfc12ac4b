import { bundle, library } from "./scripts/bundle-options.mjs";

export default [
  // Each runtime has a bundle of its own, since every further file adds to the time that an import takes. Both
  // export ffi-core's one API, so Node's declarations serve Bun too.
  ...library({ node: "packages/adapter-node/src/index.ts", "node-win32": "packages/adapter-node/src/win32.ts" }),
  ...library(
    { bun: "packages/adapter-bun/src/index.ts", "bun-win32": "packages/adapter-bun/src/win32.ts" },
    { hasTypes: false },
  ),
  ...library({ verify: "packages/toolchain/src/verify/index.ts" }),
  // Programs are bundled apart, so that importing the library loads nothing of theirs.
  { ...bundle, format: ["esm"], dts: false, entry: { cli: "packages/cli/src/main.ts" } },
  { ...bundle, format: ["esm"], dts: false, entry: { "conformance-worker": "conformance/src/worker/main.ts" } },
];
