/** The C of this suite's library. It is apart from native/src, since it defines names that the runtimes export too. */
export const source: string = `
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#define API __declspec(dllexport)
#else
#define API
#endif
#define ADDRESS(f) ((void *)(size_t)(f))

API unsigned crc32(unsigned x) { return x + 1; }
API unsigned uv_hrtime(unsigned x) { return x + 2; }
API unsigned (*table[])(unsigned) = {crc32, uv_hrtime};
API unsigned by_name(unsigned x) { return crc32(x) * 100 + uv_hrtime(x); }
API unsigned by_table(int index, unsigned x) { return table[index](x); }
API unsigned at_load;
#ifndef _MSC_VER
__attribute__((constructor)) static void construct(void) { at_load = uv_hrtime(40); }
#endif
#ifdef __linux__
#include <time.h>
extern char **environ;
API void *environ_address(void) { return &environ; }
API void *timezone_address(void) { return &timezone; }
API int count_environment(void) { int n = 0; while (environ[n]) n++; return n; }
#endif

typedef struct { int level; double gain; short taps[3]; } Settings;
static int twice(int x) { return 2 * x; }
API int counter = 7;
API long long wide = -5;
API const char *greeting = "hello";
API const char version[] = "1.2.3";
API const int answer = 42;
API const Settings defaults = {1, 0.5, {1, 2, 3}};
API Settings settings = {2, 1.5, {4, 5, 6}};
API int (*hook)(int) = twice;
API int bump(void) { return ++counter; }
API int greeting_length(void) { return (int)strlen(greeting); }
API double settings_sum(void) { return settings.level + settings.gain + settings.taps[2]; }
API int run_hook(int x) { return hook ? hook(x) : -1; }

API double option(int kind, ...) {
  va_list list;
  double value = 0;
  va_start(list, kind);
  if (kind == 1) value = (double)va_arg(list, long long);
  if (kind == 2) value = va_arg(list, double);
  if (kind == 3) value = (double)strlen(va_arg(list, const char *));
  if (kind == 4) value = va_arg(list, int (*)(int))(20);
  if (kind == 5) *va_arg(list, int *) = 55;
  if (kind == 6) { value = va_arg(list, int); value += va_arg(list, double); }
  va_end(list);
  return value;
}

API void *find(const char *name) {
  if (!strcmp(name, "twice")) return ADDRESS(twice);
  if (!strcmp(name, "counter")) return &counter;
  return strcmp(name, "refused") ? NULL : ADDRESS(-1);
}
`;
