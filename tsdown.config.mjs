import { adapterLibrary, bundle, declarations, wholeLibrary } from "./scripts/bundle-options.mjs";

const node = { node: "packages/adapter-node/src/index.ts", "node-win32": "packages/adapter-node/src/win32.ts" };
const bun = { bun: "packages/adapter-bun/src/index.ts", "bun-win32": "packages/adapter-bun/src/win32.ts" };
const verify = { verify: "packages/toolchain/src/verify/index.ts" };

export default [
  ...adapterLibrary({ ...node, ...bun }),
  // Both runtimes export ffi-core's one API, so Node's declarations serve Bun too.
  ...declarations(node),
  ...wholeLibrary(verify),
  ...declarations(verify),
  // Programs are bundled apart, so that importing the library loads nothing of theirs.
  { ...bundle, format: ["esm"], dts: false, entry: { cli: "packages/cli/src/main.ts" } },
  { ...bundle, format: ["esm"], dts: false, entry: { "conformance-worker": "conformance/src/worker/main.ts" } },
];
