import { join } from "node:path";
import type { ImportConfig } from "offsetof";

// Debian 12 has no ONNX Runtime. This is the folder that has its include/ and lib/. If that is conda-forge's, put
// its lib/ in LD_LIBRARY_PATH too, since Node would load an older libstdc++.
const prefix = process.env.ONNXRUNTIME_PREFIX ?? "/usr";

export default {
  header: "onnxruntime_c_api.h",
  includeDirs: ["include/onnxruntime", "include/onnxruntime/core/session"].map((folder) => join(prefix, folder)),
  library: [join(prefix, "lib/libonnxruntime.so"), "libonnxruntime.so"],
  output: "bindings.ts",
  // The header's SAL annotations give the counts and the directions.
  handles: Object.fromEntries(
    ["Env", "Session", "SessionOptions", "MemoryInfo", "Value"].map((name) => [`Ort${name}`, `OrtApi.Release${name}`]),
  ),
  errors: {
    "OrtApiBase.GetApi": { when: "null" },
    "OrtApi.*": { when: "nonnull", message: "OrtApi.GetErrorMessage", free: "OrtApi.ReleaseStatus" },
  },
  counts: { "OrtApi.CreateSessionFromArray(model_data)": "model_data_length" },
  results: "OrtApi.*({out,options})",
  async: "OrtApi.Run",
} satisfies ImportConfig;
