/* What every file of the library shares: how to export a function, and the counted heap. */
#ifndef NATIVE_H
#define NATIVE_H

#include <stddef.h>

#ifdef _WIN32
#define NATIVE_API __declspec(dllexport)
#else
#define NATIVE_API __attribute__((visibility("default")))
#endif

/* Calls `run` on a new thread, and waits for its result. */
int native_on_thread(int (*run)(void *), void *data);

/* Memory that changes hands comes from here, so that a leak shows as a count. Any thread may call these. */
NATIVE_API void *native_alloc(size_t size);
/* Aborts on an address that native_alloc did not give, or that was freed before. */
NATIVE_API void native_free(void *address);
NATIVE_API char *native_strdup(const char *text);
NATIVE_API int native_live_allocations(void);

#endif
