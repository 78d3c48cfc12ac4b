import { adapterLibrary, bundle, declarations, moduleLibrary, wholeLibrary } from "./scripts/bundle-options.mjs";

const node = { node: "packages/adapter-node/src/index.ts", "node-win32": "packages/adapter-node/src/win32.ts" };
const verify = { verify: "packages/toolchain/src/verify/index.ts" };

/** The cases judge the files that users get, and no copy of their source. */
const shippedAdapters = {
  name: "shipped-adapters",
  resolveId: {
    order: "pre",
    handler(source) {
      const [, runtime, win32] = /^@offsetof\/adapter-(\w+)(\/win32)?$/.exec(source) ?? [];
      return runtime && { id: `./${runtime}${win32 ? "-win32" : ""}.mjs`, external: true };
    },
  },
};

export default [
  adapterLibrary("packages/adapter-node/src", { library: "node-library", index: "node", win32: "node-win32" }),
  adapterLibrary("packages/adapter-bun/src", { library: "bun-library", index: "bun", win32: "bun-win32" }),
  moduleLibrary("deno-library", {
    deno: "packages/adapter-deno/src/index.ts",
    "deno-win32": "packages/adapter-deno/src/win32.ts",
  }),
  // Every runtime exports ffi-core's one API, so Node's declarations serve all.
  ...declarations(node),
  ...wholeLibrary(verify),
  ...declarations(verify),
  // Programs are bundled apart, so that importing the library loads nothing of theirs.
  { ...bundle, format: ["esm"], dts: false, entry: { cli: "packages/cli/src/main.ts" } },
  {
    ...bundle,
    format: ["esm"],
    dts: false,
    entry: { "conformance-worker": "conformance/src/worker/main.ts" },
    plugins: shippedAdapters,
  },
];
