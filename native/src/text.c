#include "text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static char text[1 << 18];
static size_t length;

void native_begin(void) {
  length = 0;
  text[0] = 0;
}

void native_print(const char *format, ...) {
  va_list args;
  va_start(args, format);
  int added = vsnprintf(text + length, sizeof text - length, format, args);
  va_end(args);
  if (added < 0 || (size_t)added >= sizeof text - length) abort();
  length += (size_t)added;
}

const char *native_text(void) { return text; }
