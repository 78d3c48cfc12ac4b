import type { ImportConfig } from "offsetof";

export default {
  header: "native/deadline.h",
  output: "src/bindings.ts",
  targets: ["linux-x64", "linux-arm64", "x86_64-windows-gnu"], // MinGW builds the DLL
  library: {
    "linux-x64": "./lib/libdeadline-x64.so",
    "linux-arm64": "./lib/libdeadline-arm64.so",
    win32: "./lib/deadline.dll",
  },
  out: "deadline_check(left)",
} satisfies ImportConfig;
