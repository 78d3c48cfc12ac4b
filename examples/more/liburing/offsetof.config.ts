import type { ImportConfig } from "offsetof";

export default {
  header: "liburing.h",
  defines: "_GNU_SOURCE",
  pkgConfig: "liburing",
  library: { name: "uring" },
  output: "bindings.ts",
  shim: "shim.c",
  results: "io_uring_wait_cqe(cqe_ptr)",
  errors: { "io_uring_{queue_init,submit,wait_cqe}": { when: "negative" } },
} satisfies ImportConfig;
