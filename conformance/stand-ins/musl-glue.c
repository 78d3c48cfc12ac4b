/* What glibc's build of libstdc++ needs and musl lacks. With it, gcc's static libstdc++ links into one for musl. */
#define _GNU_SOURCE
#include <locale.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>

char __libc_single_threaded = 0;

size_t __strftime_l(char *text, size_t size, const char *format, const struct tm *time, locale_t locale) {
  return strftime_l(text, size, format, time, locale);
}

unsigned arc4random(void) {
  unsigned value;
  if (getrandom(&value, sizeof value, 0) != sizeof value) abort();
  return value;
}

/* Only a C++ exception asks this, and Bun throws none. */
int _dl_find_object(void *address, void *result) { return -1; }

typedef struct Destructor { void (*run)(void *); void *object; struct Destructor *next; } Destructor;
static pthread_key_t destructors;

static void run_destructors(void *first) {
  for (Destructor *it = first, *next; it; it = next) {
    next = it->next;
    it->run(it->object);
    free(it);
  }
}

__attribute__((constructor)) static void make_key(void) { pthread_key_create(&destructors, run_destructors); }

int __cxa_thread_atexit_impl(void (*run)(void *), void *object, void *library) {
  Destructor *added = malloc(sizeof *added);
  if (!added) return -1;
  *added = (Destructor){run, object, pthread_getspecific(destructors)};
  return pthread_setspecific(destructors, added);
}
