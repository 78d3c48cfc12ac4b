/* The counted heap. Live addresses are kept in a table, so a bad free is found without touching its memory. */
#include "native.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
static SRWLOCK guard = SRWLOCK_INIT;
static void lock(void) { AcquireSRWLockExclusive(&guard); }
static void unlock(void) { ReleaseSRWLockExclusive(&guard); }
#else
#include <pthread.h>
static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static void lock(void) { pthread_mutex_lock(&guard); }
static void unlock(void) { pthread_mutex_unlock(&guard); }
#endif

typedef struct Allocation {
  struct Allocation *next;
  void *address;
} Allocation;

enum { BUCKETS = 16381 };
static Allocation *buckets[BUCKETS];
static int live;

static Allocation **bucket_of(const void *address) { return &buckets[(uintptr_t)address % BUCKETS]; }

void *native_alloc(size_t size) {
  Allocation *entry = malloc(sizeof *entry);
  void *address = malloc(size ? size : 1);
  if (!entry || !address) {
    free(entry);
    free(address);
    return NULL;
  }
  /* Not zero, so that nothing passes by the luck of fresh memory. */
  memset(address, 0xcd, size);
  lock();
  *entry = (Allocation){*bucket_of(address), address};
  *bucket_of(address) = entry;
  live++;
  unlock();
  return address;
}

void native_free(void *address) {
  if (!address) return;
  lock();
  Allocation **link = bucket_of(address);
  while (*link && (*link)->address != address) link = &(*link)->next;
  Allocation *entry = *link;
  if (!entry) {
    fprintf(stderr, "native_free: %p is not a live allocation\n", address);
    fflush(stderr);
    abort();
  }
  *link = entry->next;
  live--;
  unlock();
  free(entry);
  free(address);
}

char *native_strdup(const char *text) {
  size_t size = strlen(text) + 1;
  char *copy = native_alloc(size);
  return copy ? memcpy(copy, text, size) : NULL;
}

int native_live_allocations(void) {
  lock();
  int count = live;
  unlock();
  return count;
}
