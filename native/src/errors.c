/* Functions that fail, in each of the ways in which C says so. */
#include "native.h"
#include "win32_types.h"

#include <errno.h>

NATIVE_API int err_errno(int code) { return errno = code, -1; }

/* Succeeds for 0. Off Windows the code goes to errno, which stands for GetLastError() there. */
NATIVE_API BOOL err_last(DWORD code) {
#ifdef _WIN32
  SetLastError(code);
#else
  errno = (int)code;
#endif
  return code == 0;
}

/* Hands over text that must be freed with err_release, whatever the status. */
NATIVE_API int32_t err_status(int32_t status, char **text) {
  *text = native_strdup("answer");
  return status;
}

NATIVE_API char *err_with_text(int code) {
  char *text = native_strdup("partial");
  return errno = code, text;
}

/* Frees, and leaves another error code behind, as free() may. */
NATIVE_API void err_release(char *text) {
  native_free(text);
  errno = 99;
}
