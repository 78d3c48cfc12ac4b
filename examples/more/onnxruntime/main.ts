// Runs a tiny graph on another thread. All of ONNX Runtime's functions are members of one table, OrtApi.
import assert from "node:assert";
import { alloc, c, viewAt } from "offsetof";
import * as h from "./bindings.ts";
import { model } from "./model.ts";

const base = viewAt(h.OrtApiBase, h.OrtGetApiBase());
const api = viewAt(h.OrtApi, base.GetApi?.(h.ORT_API_VERSION) ?? null);
const { CreateEnv, CreateSessionOptions, CreateSessionFromArray, CreateCpuMemoryInfo, Run } = api;
const { CreateTensorWithDataAsOrtValue: CreateTensor } = api;
assert(CreateEnv && CreateSessionOptions && CreateSessionFromArray && CreateCpuMemoryInfo && Run && CreateTensor);

using env = CreateEnv(h.ORT_LOGGING_LEVEL_FATAL, "tiny");
using options = CreateSessionOptions();
using session = CreateSessionFromArray(env, model, model.length, options);
using memory = CreateCpuMemoryInfo(h.OrtArenaAllocator, h.OrtMemTypeDefault);

// A tensor lies over the memory that it is given.
using x = alloc(c.array(c.float, 4), [-2, 0.5, 1.5, 3]);
using y = alloc(c.array(c.float, 4));
using input = CreateTensor(memory, x, x.size, [4], 1, h.ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT);
using output = CreateTensor(memory, y, y.size, [4], 1, h.ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT);

await Run(session, null, ["x"], [input], 1, ["y"], 1, [output]);
console.log(`y = ${y.read().join(" ")}`);

await Run(session, null, ["x"], [input], 1, ["z"], 1, [output]).catch((error) => console.log(`${error}`));
