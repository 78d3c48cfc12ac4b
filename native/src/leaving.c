/* Code that is left by a jump: a library whose error handler must not return, and an interpreter's protected call. */
#include "native.h"

#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>

static int went_on;
/* How often C has gone on after a handler since this was last called. */
NATIVE_API int leave_went_on(void) {
  int count = went_on;
  return went_on = 0, count;
}

static int (*handler)(int);
NATIVE_API void leave_set_handler(int (*f)(int)) { handler = f; }

/* Keeps values in all the registers that it must give back, `depth` frames deep, and calls the handler from there. */
NATIVE_API int leave_deep(int depth, int code) {
  static volatile intptr_t word = 0x1111;
  static volatile double real = 0.5;
  intptr_t a = word, b = word, c = word, d = word, e = word, f = word, g = word, h = word, i = word, j = word;
  double k = real, l = real, m = real, n = real, o = real, p = real, q = real, r = real, s = real, t = real;
  int result = depth > 0 ? leave_deep(depth - 1, code) : handler(code);
  went_on += depth == 0;
  word = a, word = b, word = c, word = d, word = e, word = f, word = g, word = h, word = i, word = j;
  real = k, real = l, real = m, real = n, real = o, real = p, real = q, real = r, real = s, real = t;
  return result;
}

/* Its last arguments are on the stack on x86-64. */
NATIVE_API int leave_wide(int a, int b, int c, int d, int e, int f, int g, int h) {
  return leave_deep(0, a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h);
}

/* Takes over `text`, and hands over a copy once the handler has returned. */
NATIVE_API char *leave_trading(char *text, int *out) {
  native_free(text);
  *out = 1;
  leave_deep(1, 0);
  return native_strdup("returned");
}

/* One thread at a time may use the rest. */
static jmp_buf *landing;
static char message[128];

/* As lua_pcall: gives the function's result, or -1 if it has raised an error. */
NATIVE_API int leave_protected(int (*f)(int), int value) {
  jmp_buf here, *outer = landing;
  volatile int result = -1;
  landing = &here;
  if (!setjmp(here)) result = f(value), went_on++;
  landing = outer;
  return result;
}

NATIVE_API const char *leave_message(void) { return message; }

NATIVE_API int leave_raise(const char *text, double number) {
  snprintf(message, sizeof message, "%s %d", text, (int)(number * 10));
  longjmp(*landing, 1);
}

/* Its last arguments are on the stack everywhere. */
NATIVE_API int leave_raise_wide(int a, int b, int c, int d, int e, int f, int g, int h, int i, const char *text) {
  return leave_raise(text, a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i);
}

/* Reads its text only after the handler has run. */
NATIVE_API int leave_raise_after(const char *text, int code) { return leave_raise(text, handler(code)); }

typedef struct {
  int64_t first, second, third;
} Triple;

NATIVE_API Triple leave_reverse(Triple given) { return (Triple){given.third, given.second, given.first}; }
NATIVE_API Triple leave_make_triple(Triple (*make)(int), int value) { return make(value); }
