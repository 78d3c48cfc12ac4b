/* A media container in small, for typed pointers and for memory that is read without a copy. */
#include "native.h"

#include <stdint.h>
#include <string.h>

typedef struct {
  int width, height;
} Size;

typedef struct Container Container;
typedef struct {
  int index;
  Size size;
  float *samples;
  Container *owner;
} Track;

struct Container {
  unsigned count;
  Track **tracks;
  const char *title;
};

enum { TRACKS = 3, SAMPLES = 4 };

NATIVE_API Container *container_open(void) {
  struct {
    Container container;
    Track *pointers[TRACKS], tracks[TRACKS];
    float samples[TRACKS][SAMPLES];
  } *all = native_alloc(sizeof *all);
  all->container = (Container){TRACKS, all->pointers, "caf\xc3\xa9\0more"};
  for (int at = 0; at < TRACKS; at++) {
    all->pointers[at] = &all->tracks[at];
    all->tracks[at] = (Track){at, {at * 16, at * 9}, at ? all->samples[at] : NULL, &all->container};
    for (int nth = 0; nth < SAMPLES; nth++) all->samples[at][nth] = at + nth * 0.25f;
  }
  return &all->container;
}

NATIVE_API void container_close(Container *container) { native_free(container); }

NATIVE_API int size_area(const Size *size) { return size->width * size->height; }

NATIVE_API double samples_sum(const float *samples, int count) {
  double sum = 0;
  while (count > 0) sum += samples[--count];
  return sum;
}

/* As Vulkan's structures of options, which point to each other. */
typedef struct Request {
  const struct Request *next;
  const Size *size;
  const char *const *names;
  int count;
} Request;

/* The sum of all areas, and of the lengths of all names. */
NATIVE_API int request_weigh(const Request *request) {
  int sum = 0;
  for (; request; request = request->next) {
    if (request->size) sum += size_area(request->size);
    for (int at = 0; at < request->count; at++) sum += (int)strlen(request->names[at]);
  }
  return sum;
}

NATIVE_API int text_length(const char *text) { return (int)strlen(text); }
NATIVE_API const void *same_pointer(const void *pointer) { return pointer; }
