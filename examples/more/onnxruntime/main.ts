// Runs a tiny graph on another thread. All of ONNX Runtime's functions are members of one table, OrtApi.
import { alloc, c, viewAt } from "offsetof";
import * as h from "./bindings.ts";
import { model } from "./model.ts";

const api = viewAt(h.OrtApi, viewAt(h.OrtApiBase, h.OrtGetApiBase()).GetApi(h.ORT_API_VERSION));

using env = api.CreateEnv(h.ORT_LOGGING_LEVEL_FATAL, "tiny");
using options = api.CreateSessionOptions();
using session = api.CreateSessionFromArray(env, model, model.length, options);
using memory = api.CreateCpuMemoryInfo(h.OrtArenaAllocator, h.OrtMemTypeDefault);

// A tensor lies over the memory that it is given.
using x = alloc(c.array(c.float, 4), [-2, 0.5, 1.5, 3]);
using y = alloc(c.array(c.float, 4));
const tensorOver = (numbers: typeof x) =>
  api.CreateTensorWithDataAsOrtValue(memory, numbers, numbers.size, [4], 1, h.ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT);
using input = tensorOver(x);
using output = tensorOver(y);

await api.Run(session, null, ["x"], [input], 1, ["y"], 1, [output]);
console.log(`y = ${y.read().join(" ")}`);

await api.Run(session, null, ["x"], [input], 1, ["z"], 1, [output]).catch((error) => console.log(`${error}`));
