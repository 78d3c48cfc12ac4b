/* What COM's objects share. */
#ifndef NATIVE_OBJECTS_H
#define NATIVE_OBJECTS_H

#include "win32_types.h"

#include <string.h>

#ifndef _WIN32
typedef struct {
  uint32_t Data1;
  uint16_t Data2, Data3;
  uint8_t Data4[8];
} GUID;
#endif

#define STATUS_NO_INTERFACE ((int32_t)0x80004002u)
#define STATUS_INVALID_ARGUMENT ((int32_t)0x80070057u)

/* The slots with which every table starts. */
#define UNKNOWN_METHODS(Self)                                    \
  int32_t (*QueryInterface)(Self *, const GUID *id, void **out); \
  uint32_t (*AddRef)(Self *);                                    \
  uint32_t (*Release)(Self *)

static const GUID unknown_id = {0, 0, 0, {0xc0, 0, 0, 0, 0, 0, 0, 0x46}};

static inline int is_same_id(const GUID *one, const GUID *other) { return memcmp(one, other, sizeof *one) == 0; }

#endif
