/* A reader of STRRET, whose union lies at 4 or at 8 as the size of a pointer says. */
#include "native.h"
#include "text.h"
#include "win32_types.h"

NATIVE_API const char *TestStrret(const STRRET *value) {
  native_begin();
  native_print("%d bytes, union at %d: ", (int)sizeof *value, (int)offsetof(STRRET, cStr));
  if (value->uType == 0) {
    for (const WCHAR *unit = value->pOleStr; *unit; unit++) native_print(*unit < 128 ? "%c" : "<%04x>", *unit);
  }
  if (value->uType == 1) native_print("%u", value->uOffset);
  if (value->uType == 2) native_print("%.260s", value->cStr);
  return native_text();
}
