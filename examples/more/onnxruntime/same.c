// What main.ts does, in C. It reads the model from standard input.
#include <onnxruntime_c_api.h>
#include <stdio.h>

int main(void) {
  const OrtApi *api = OrtGetApiBase()->GetApi(ORT_API_VERSION);
  char model[1024];
  size_t size = fread(model, 1, sizeof model, stdin);
  float x[] = {-2, 0.5, 1.5, 3}, y[4];
  int64_t shape = 4;
  OrtEnv *env;
  OrtSessionOptions *options;
  OrtSession *session;
  OrtMemoryInfo *memory;
  OrtValue *input, *output;
  const ONNXTensorElementDataType type = ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT;
  const char *inputs[] = {"x"}, *outputs[] = {"y"}, *wrong[] = {"z"};
  if (api->CreateEnv(ORT_LOGGING_LEVEL_FATAL, "tiny", &env) || api->CreateSessionOptions(&options) ||
      api->CreateSessionFromArray(env, model, size, options, &session) ||
      api->CreateCpuMemoryInfo(OrtArenaAllocator, OrtMemTypeDefault, &memory) ||
      api->CreateTensorWithDataAsOrtValue(memory, x, sizeof x, &shape, 1, type, &input) ||
      api->CreateTensorWithDataAsOrtValue(memory, y, sizeof y, &shape, 1, type, &output) ||
      api->Run(session, NULL, inputs, (const OrtValue **)&input, 1, outputs, 1, &output))
    return 1;
  printf("y = %g %g %g %g\n", y[0], y[1], y[2], y[3]);
  OrtStatus *status = api->Run(session, NULL, inputs, (const OrtValue **)&input, 1, wrong, 1, &output);
  printf("Error: OrtApi.Run failed: %s\n", api->GetErrorMessage(status));
}
