/* Preloaded into a Node that is built on a shared libnode, this refuses external buffers as Electron's Node-API does. */
enum { napi_no_external_buffers_allowed = 22 };

int napi_create_external_arraybuffer(void) { return napi_no_external_buffers_allowed; }
int napi_create_external_buffer(void) { return napi_no_external_buffers_allowed; }
