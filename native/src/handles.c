/* A resource that aborts if it is closed twice, and counts as an allocation while it is open. */
#include "native.h"

#include <stdint.h>

typedef struct {
  int id;
} Resource;

/* 0 gives NULL, and a negative id the other invalid value. */
NATIVE_API Resource *res_open(int id) {
  if (id <= 0) return (Resource *)(intptr_t)(id ? -1 : 0);
  Resource *resource = native_alloc(sizeof *resource);
  resource->id = id;
  return resource;
}

NATIVE_API void res_close(Resource *resource) {
  resource->id = 0;
  native_free(resource);
}

NATIVE_API int res_id(const Resource *resource) { return resource ? resource->id : 0; }

/* Also gives a number that no double holds. */
NATIVE_API void res_open_into(int id, Resource **out, int64_t *stamp) {
  *out = res_open(id);
  *stamp = INT64_MAX;
}

/* Reads the resource after the callback has run. */
NATIVE_API int res_use(const Resource *resource, void (*during)(void)) {
  during();
  return resource->id;
}
