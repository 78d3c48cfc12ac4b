/* Preloaded, this counts what each thread takes from glibc's heap. */
#include <stddef.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);

static _Thread_local int taken __attribute__((tls_model("initial-exec")));

void *malloc(size_t size) {
  taken++;
  return __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
  taken++;
  return __libc_calloc(count, size);
}

int allocations(void) { return taken; }
