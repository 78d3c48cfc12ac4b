/* Objects whose first member points to a table of functions: one of COM's kind, and one of JNI's. */
#include "native.h"
#include "objects.h"

#include <string.h>

typedef struct {
  int32_t width, height;
} Extent;

typedef struct Tally Tally;
typedef struct {
  UNKNOWN_METHODS(Tally);
  int32_t (*Add)(Tally *, const int32_t *numbers, uint32_t count);
  int32_t (*Total)(Tally *, int32_t *total);
  int32_t (*Clone)(Tally *, Tally **copy);
  /* ITally ends here, and IShapedTally goes on. */
#ifdef _WIN32
  /* As the SDK's headers spell a method that returns a record, for C. */
  Extent *(*Scaled)(Tally *, Extent *result, double factor);
#else
  Extent (*Scaled)(Tally *, double factor);
#endif
} TallyMethods;

struct Tally {
  const TallyMethods *methods;
  uint32_t references;
  int32_t total;
  int is_shaped;
};

static const GUID tally_id = {0x7a11, 0, 0, {0, 0, 0, 0, 0, 0, 0, 1}};
static const GUID shaped_id = {0x7a11, 0, 0, {0, 0, 0, 0, 0, 0, 0, 2}};

static uint32_t add_ref(Tally *self) { return ++self->references; }

static uint32_t release(Tally *self) {
  uint32_t left = --self->references;
  if (left == 0) native_free(self);
  return left;
}

static int32_t query(Tally *self, const GUID *id, void **out) {
  int has = is_same_id(id, &unknown_id) || is_same_id(id, &tally_id) || (self->is_shaped && is_same_id(id, &shaped_id));
  *out = has ? self : NULL;
  if (has) add_ref(self);
  return has ? 0 : STATUS_NO_INTERFACE;
}

static int32_t add(Tally *self, const int32_t *numbers, uint32_t count) {
  for (uint32_t at = 0; at < count; at++) {
    if (numbers[at] < 0) return STATUS_INVALID_ARGUMENT;
    self->total += numbers[at];
  }
  return count == 0; /* S_FALSE */
}

static int32_t total(Tally *self, int32_t *out) { return *out = self->total, 0; }

static int32_t clone_tally(Tally *self, Tally **copy) {
  *copy = memcpy(native_alloc(sizeof *self), self, sizeof *self);
  (*copy)->references = 1;
  return 0;
}

static Extent scaled(Tally *self, double factor) { return (Extent){(int32_t)(self->total * factor), -self->total}; }

#ifdef _WIN32
static Extent *scaled_into(Tally *self, Extent *result, double factor) { return *result = scaled(self, factor), result; }
static const TallyMethods tally_methods = {query, add_ref, release, add, total, clone_tally, scaled_into};
#else
static const TallyMethods tally_methods = {query, add_ref, release, add, total, clone_tally, scaled};
#endif

NATIVE_API Tally *tally_new(int is_shaped) {
  Tally *tally = native_alloc(sizeof *tally);
  *tally = (Tally){&tally_methods, 1, 0, is_shaped};
  return tally;
}

NATIVE_API uint32_t tally_references(Tally *tally) { return tally->methods->AddRef(tally), tally->methods->Release(tally); }

NATIVE_API int32_t tally_add(Tally *tally, int32_t first, int32_t second) {
  const int32_t numbers[] = {first, second};
  return tally->methods->Add(tally, numbers, 2);
}

static int add_to_tally(void *tally) { return tally_add(tally, 1, 2); }
NATIVE_API int32_t tally_add_elsewhere(Tally *tally) { return native_on_thread(add_to_tally, tally); }

/* The total of a clone, or the first failure. */
NATIVE_API int32_t tally_total_of_clone(Tally *tally) {
  Tally *copy;
  int32_t sum = 0, status = tally->methods->Clone(tally, &copy);
  if (status < 0) return status;
  status = copy->methods->Total(copy, &sum);
  copy->methods->Release(copy);
  return status < 0 ? status : sum;
}

/* Leaves the status of Clone in seen[0], and in seen[1] whether it set its out parameter to NULL. */
NATIVE_API void tally_probe(Tally *tally, int32_t seen[2]) {
  Tally *copy = tally;
  seen[0] = tally->methods->Clone(tally, &copy);
  seen[1] = copy == NULL;
}

/* The width times 1000 plus the height, or the failure to find IShapedTally. */
NATIVE_API int32_t tally_measure(Tally *tally, double factor) {
  Tally *shaped;
  int32_t status = tally->methods->QueryInterface(tally, &shaped_id, (void **)&shaped);
  if (status < 0) return shaped ? STATUS_INVALID_ARGUMENT : status;
#ifdef _WIN32
  Extent room, extent = *shaped->methods->Scaled(shaped, &room, factor);
#else
  Extent extent = shaped->methods->Scaled(shaped, factor);
#endif
  shaped->methods->Release(shaped);
  return extent.width * 1000 + extent.height;
}

/* Holds a reference to a tally, or to none, and gives the total of the one that it held before. */
NATIVE_API int32_t tally_keep(Tally *tally) {
  static Tally *kept;
  int32_t sum = 0;
  if (tally) tally->methods->AddRef(tally);
  if (kept) kept->methods->Total(kept, &sum), kept->methods->Release(kept);
  kept = tally;
  return sum;
}

/* As JNIEnv: reserved slots, plain C functions, and a table that a tool may replace. */
typedef const struct EnvFunctions *Env;
struct EnvFunctions {
  void *reserved[4];
  int32_t (*Version)(Env *);
  Extent (*Square)(Env *, int32_t side);
  void (*Absent)(Env *);
};

static int32_t first_version(Env *env) { return (void)env, 1; }
static int32_t second_version(Env *env) { return (void)env, 2; }
static Extent square(Env *env, int32_t side) { return (void)env, (Extent){side, side}; }

NATIVE_API Env *env_get(int version) {
  static const struct EnvFunctions first = {{0}, first_version, square, NULL};
  static const struct EnvFunctions second = {{0}, second_version, square, NULL};
  static Env env;
  env = version == 1 ? &first : &second;
  return &env;
}

NATIVE_API int32_t env_use(Env *env) { return (*env)->Square(env, (*env)->Version(env)).height; }
