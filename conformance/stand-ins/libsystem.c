/* Stands in for macOS's libSystem on Linux: Apple's names, constants, sizes and handles, over glibc.
   ffi-core's system-headers test checks each APPLE_ constant, apple_ function and size against Apple's headers.
   Each part names the file of Apple's source that it follows. None of it is taken from offsetof's own assumptions. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <malloc.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* ---- xnu: bsd/sys/mman.h, bsd/kern/kern_mman.c, bsd/kern/kern_cs.c, osfmk/vm/vm_map.c ----
   The process has the hardened runtime, with the entitlements in SIMULATED_ENTITLEMENTS: by default only allow-jit. */

enum { APPLE_PROT_READ = 1, APPLE_PROT_WRITE = 2, APPLE_PROT_EXEC = 4 };
enum { APPLE_MAP_SHARED = 1, APPLE_MAP_PRIVATE = 2, APPLE_MAP_FIXED = 0x10, APPLE_MAP_JIT = 0x800, APPLE_MAP_ANON = 0x1000 };
enum { ALL_ACCESS = APPLE_PROT_READ | APPLE_PROT_WRITE | APPLE_PROT_EXEC, PAGE = 4096 };

typedef struct Mapping { char *start; size_t size; int protection; struct Mapping *next; } Mapping;
static Mapping *jit_mappings;
static pthread_mutex_t mappings_lock = PTHREAD_MUTEX_INITIALIZER;

static bool is_entitled(const char *name) {
  const char *entitlements = getenv("SIMULATED_ENTITLEMENTS");
  return strstr(entitlements ? entitlements : "allow-jit", name);
}

/* With the lock held. The link that leads to the MAP_JIT mapping around an address, or else the null at the end. */
static Mapping **jit_mapping_at(char *address) {
  Mapping **link = &jit_mappings;
  while (*link && (size_t)(address - (*link)->start) >= (*link)->size) link = &(*link)->next;
  return link;
}

static void *apple_mmap(void *at, size_t size, int protection, int flags, int descriptor, off_t offset) {
  bool is_jit = flags & APPLE_MAP_JIT, is_anonymous = flags & APPLE_MAP_ANON;
  if (is_jit && (flags & (APPLE_MAP_FIXED | APPLE_MAP_SHARED) || !is_anonymous || !is_entitled("allow-jit")))
    return errno = EINVAL, MAP_FAILED;
  /* Linux's MAP_ANONYMOUS is 0x20, which to xnu is not anonymous, so the descriptor -1 is then refused. */
  int kept = flags & (APPLE_MAP_SHARED | APPLE_MAP_PRIVATE | APPLE_MAP_FIXED);
  char *start = mmap(at, size, protection, kept | (is_anonymous ? MAP_ANONYMOUS : 0), descriptor, offset);
  if (!is_jit || start == MAP_FAILED) return start;
  Mapping *mapping = malloc(sizeof *mapping);
  pthread_mutex_lock(&mappings_lock);
  *mapping = (Mapping){start, size, protection, jit_mappings};
  jit_mappings = mapping;
  pthread_mutex_unlock(&mappings_lock);
  return start;
}

static int apple_munmap(void *start, size_t size) {
  pthread_mutex_lock(&mappings_lock);
  Mapping **link = jit_mapping_at(start), *mapping = *link;
  if (mapping) *link = mapping->next;
  pthread_mutex_unlock(&mappings_lock);
  free(mapping);
  return munmap(start, size);
}

/* xnu lets any page become executable, and kills the process when it runs one that is neither signed nor MAP_JIT.
   Here such pages are filled with nops that run into kill(getpid(), SIGKILL). */
static void kill_when_run(char *start, size_t size) {
  static const char kill_self[] = "\xb8\x27\0\0\0\x0f\x05\x89\xc7\xbe\x09\0\0\0\xb8\x3e\0\0\0\x0f\x05";
  size = (size + PAGE - 1) / PAGE * PAGE;
  if (mprotect(start, size, PROT_READ | PROT_WRITE)) return;
  memset(start, 0x90, size);
  memcpy(start + size - sizeof kill_self, kill_self, sizeof kill_self);
}

static int apple_mprotect(void *start, size_t size, int protection) {
  pthread_mutex_lock(&mappings_lock);
  Mapping *jit = *jit_mapping_at(start);
  /* On arm64, a MAP_JIT mapping that has been given all access keeps it. */
  bool is_locked = jit && jit->protection == ALL_ACCESS;
  if (jit && !is_locked) jit->protection = protection;
  pthread_mutex_unlock(&mappings_lock);
  if (is_locked) return errno = EACCES, -1;
  if (!jit && protection & APPLE_PROT_EXEC && !is_entitled("allow-unsigned-executable-memory")) kill_when_run(start, size);
  return mprotect(start, size, protection);
}

static void apple_icache_invalidate(char *start, size_t size) { __builtin___clear_cache(start, start + size); }

/* ---- xnu: bsd/sys/errno.h, bsd/sys/fcntl.h ---- */

static int *apple_error(void) { return &errno; }

enum { APPLE_O_NONBLOCK = 4 };

static int apple_fcntl(int descriptor, int command, ...) {
  va_list rest;
  va_start(rest, command);
  long argument = va_arg(rest, long);
  va_end(rest);
  if (command == F_GETFD || command == F_SETFD) return fcntl(descriptor, command, argument);
  if (command == F_SETFL) return fcntl(descriptor, F_SETFL, argument & APPLE_O_NONBLOCK ? O_NONBLOCK : 0);
  if (command != F_GETFL) return errno = EINVAL, -1;
  int flags = fcntl(descriptor, F_GETFL);
  return flags < 0 ? flags : (flags & O_ACCMODE) | (flags & O_NONBLOCK ? APPLE_O_NONBLOCK : 0);
}

/* ---- libpthread: include/sys/_pthread/_pthread_types.h, include/pthread/pthread.h, src/pthread.c ----
   Each object starts with a signature, so one that is only zeroed is refused. All of it is written, so that an object
   with only Linux's room harms its neighbour. */

enum { MUTEX_SIGNATURE = 0x4d555458, CONDITION_SIGNATURE = 0x434f4e44, ATTRIBUTES_SIGNATURE = 0x54484441 };
enum { DEFAULT_STACK = 512 * 1024, LEAST_STACK = 16384, ARM64_PAGE = 16384 };
enum { APPLE_PTHREAD_CREATE_JOINABLE = 1, APPLE_PTHREAD_CREATE_DETACHED = 2 };
enum { APPLE_PTHREAD_CANCEL_DISABLE = 0, APPLE_PTHREAD_CANCEL_ENABLE = 1 };

typedef struct { long signature; char unused[16]; pthread_mutex_t inner; } Mutex;
typedef struct { long signature; char unused[32]; pthread_cond_t *inner; } Condition;
typedef struct { long signature; char unused[40]; size_t stack; long detach_state; } Attributes;
_Static_assert(sizeof(Mutex) == 64 && sizeof(Condition) == 48 && sizeof(Attributes) == 64, "Apple's sizes");

#define IS_MUTEX(mutex) ((mutex)->signature == MUTEX_SIGNATURE)
#define IS_CONDITION(condition) ((condition)->signature == CONDITION_SIGNATURE)
#define IS_ATTRIBUTES(attributes) ((attributes)->signature == ATTRIBUTES_SIGNATURE)

static int apple_mutex_init(Mutex *mutex, const void *attributes) {
  if (attributes) return ENOTSUP;
  *mutex = (Mutex){MUTEX_SIGNATURE, .inner = PTHREAD_MUTEX_INITIALIZER};
  return 0;
}
static int apple_mutex_lock(Mutex *mutex) { return IS_MUTEX(mutex) ? pthread_mutex_lock(&mutex->inner) : EINVAL; }
static int apple_mutex_trylock(Mutex *mutex) { return IS_MUTEX(mutex) ? pthread_mutex_trylock(&mutex->inner) : EINVAL; }
static int apple_mutex_unlock(Mutex *mutex) { return IS_MUTEX(mutex) ? pthread_mutex_unlock(&mutex->inner) : EINVAL; }
static int apple_mutex_destroy(Mutex *mutex) { return IS_MUTEX(mutex) ? (mutex->signature = 0) : EINVAL; }

static int apple_cond_init(Condition *condition, const void *attributes) {
  if (attributes) return ENOTSUP;
  *condition = (Condition){CONDITION_SIGNATURE, .inner = malloc(sizeof(pthread_cond_t))};
  return pthread_cond_init(condition->inner, NULL);
}
static int apple_cond_wait(Condition *condition, Mutex *mutex) {
  return IS_CONDITION(condition) && IS_MUTEX(mutex) ? pthread_cond_wait(condition->inner, &mutex->inner) : EINVAL;
}
static int apple_cond_timedwait(Condition *condition, Mutex *mutex, const struct timespec *until) {
  enum { APPLE_ETIMEDOUT = 60 };
  if (!IS_CONDITION(condition) || !IS_MUTEX(mutex)) return EINVAL;
  int error = pthread_cond_timedwait(condition->inner, &mutex->inner, until);
  return error == ETIMEDOUT ? APPLE_ETIMEDOUT : error;
}
static int apple_cond_signal(Condition *it) { return IS_CONDITION(it) ? pthread_cond_signal(it->inner) : EINVAL; }
static int apple_cond_broadcast(Condition *it) { return IS_CONDITION(it) ? pthread_cond_broadcast(it->inner) : EINVAL; }
static int apple_cond_destroy(Condition *condition) {
  if (!IS_CONDITION(condition)) return EINVAL;
  free(condition->inner);
  return condition->signature = 0;
}

static int apple_attr_init(Attributes *attributes) {
  *attributes = (Attributes){ATTRIBUTES_SIGNATURE, .stack = DEFAULT_STACK, .detach_state = APPLE_PTHREAD_CREATE_JOINABLE};
  return 0;
}
static int apple_attr_destroy(Attributes *it) { return IS_ATTRIBUTES(it) ? (it->signature = 0) : EINVAL; }
static int apple_attr_setstacksize(Attributes *attributes, size_t size) {
  if (!IS_ATTRIBUTES(attributes) || size % ARM64_PAGE || size < LEAST_STACK) return EINVAL;
  attributes->stack = size;
  return 0;
}
static int apple_attr_setdetachstate(Attributes *attributes, int state) {
  if (!IS_ATTRIBUTES(attributes) || (state != APPLE_PTHREAD_CREATE_JOINABLE && state != APPLE_PTHREAD_CREATE_DETACHED)) return EINVAL;
  attributes->detach_state = state;
  return 0;
}

static int apple_create(pthread_t *thread, const Attributes *attributes, void *(*start)(void *), void *argument) {
  if (attributes && !IS_ATTRIBUTES(attributes)) return EINVAL;
  pthread_attr_t inner;
  pthread_attr_init(&inner);
  pthread_attr_setstacksize(&inner, attributes ? attributes->stack : DEFAULT_STACK);
  if (attributes && attributes->detach_state == APPLE_PTHREAD_CREATE_DETACHED)
    pthread_attr_setdetachstate(&inner, PTHREAD_CREATE_DETACHED);
  int error = pthread_create(thread, &inner, start, argument);
  pthread_attr_destroy(&inner);
  return error;
}

/* The two states have each other's numbers on Linux. */
static int apple_setcancelstate(int state, int *previous) {
  if (state != APPLE_PTHREAD_CANCEL_ENABLE && state != APPLE_PTHREAD_CANCEL_DISABLE) return EINVAL;
  int was;
  pthread_setcancelstate(state == APPLE_PTHREAD_CANCEL_ENABLE ? PTHREAD_CANCEL_ENABLE : PTHREAD_CANCEL_DISABLE, &was);
  if (previous) *previous = was == PTHREAD_CANCEL_ENABLE ? APPLE_PTHREAD_CANCEL_ENABLE : APPLE_PTHREAD_CANCEL_DISABLE;
  return 0;
}

static char *stack_of(pthread_t thread, size_t *size) {
  pthread_attr_t attributes;
  void *low;
  pthread_getattr_np(thread, &attributes);
  pthread_attr_getstack(&attributes, &low, size);
  pthread_attr_destroy(&attributes);
  return low;
}

/* These two are exported, since C that is built for macOS calls them. The address is the stack's high end. */
void *pthread_get_stackaddr_np(pthread_t thread) {
  size_t size;
  char *low = stack_of(thread, &size);
  return low + size;
}
size_t pthread_get_stacksize_np(pthread_t thread) {
  size_t size;
  stack_of(thread, &size);
  return size;
}

/* ---- dyld: include/dlfcn.h, dyld/DyldAPIs.cpp, dyld/Loader.cpp ---- */

enum { APPLE_RTLD_NOW = 2, APPLE_RTLD_LOCAL = 4, APPLE_RTLD_NOLOAD = 0x10, APPLE_RTLD_NODELETE = 0x80, APPLE_RTLD_FIRST = 0x100 };
#define APPLE_RTLD_DEFAULT ((void *)-2)
#define APPLE_RTLD_MAIN_ONLY ((void *)-5)
/* A handle is no address. On arm64e it has a signature in its high bits, which a double cannot hold with the low ones. */
#define HANDLE_BITS 0x5a3c000000000002u
#define GLIBC(name) ((__typeof__(&name))dlvsym(RTLD_DEFAULT, #name, "GLIBC_2.34"))

static struct { void *inner; int references; } images[4096];
static pthread_mutex_t images_lock = PTHREAD_MUTEX_INITIALIZER;
static __thread char message[3 * PATH_MAX];
static __thread bool has_message;

static void *fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  has_message = true;
  return NULL;
}

static char *apple_dlerror(void) {
  char *text = has_message ? message : NULL;
  has_message = false;
  return text;
}

static void *handle_for(void *inner) {
  pthread_mutex_lock(&images_lock);
  size_t at = 0;
  while (at < COUNT(images) && images[at].inner != inner) at++;
  if (at == COUNT(images))
    for (at = 0; images[at].inner;) at++;
  images[at].inner = inner;
  images[at].references++;
  pthread_mutex_unlock(&images_lock);
  return (void *)(HANDLE_BITS | at << 4);
}

/* The place of a handle in `images`, or -1 for one that dlopen did not give. */
static long image_of(void *handle) {
  uintptr_t rest = (uintptr_t)handle ^ HANDLE_BITS;
  return rest % 16 == 0 && rest / 16 < COUNT(images) && images[rest / 16].inner ? (long)(rest / 16) : -1;
}

/* The libraries here are ELF. A file that starts as Mach-O does is taken at its word for its processor. */
static const char *objection_to(const char *path) {
  enum { APPLE_CPU_TYPE_X86_64 = 0x1000007, APPLE_MH_MAGIC_64 = 0xfeedfacf };
  uint32_t header[2] = {0};
  FILE *file = fopen(path, "rb");
  if (!file) return "no such file";
  size_t words = fread(header, 4, 2, file);
  fclose(file);
  if (words == 2 && header[0] == APPLE_MH_MAGIC_64 && header[1] != APPLE_CPU_TYPE_X86_64)
    return "mach-o file, but is an incompatible architecture (have 'arm64', need 'x86_64')";
  return memcmp(header, "\177ELF", 4) ? "not a mach-o file" : NULL;
}

/* These are in the shared cache, and are all one library. */
static bool is_libsystem(const char *path) {
  static const char *names[] = {"libSystem.B.dylib", "libSystem.dylib", "libc.dylib", "libm.dylib", "libpthread.dylib", "libdl.dylib"};
  if (!strncmp(path, "/usr/lib/", 9)) path += 9;
  for (size_t at = 0; at < COUNT(names); at++)
    if (!strcmp(path, names[at])) return true;
  return false;
}

/* Where dyld finds no file, it looks for the path's last part in /usr/lib. Two of the libraries there only abort. */
static void abort_if_unversioned_openssl(const char *path) {
  const char *leaf = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
  if ((strcmp(leaf, "libcrypto.dylib") && strcmp(leaf, "libssl.dylib")) || !access(path, F_OK)) return;
  fputs("WARNING: this program is loading libcrypto in an unsafe way\n", stderr);
  abort();
}

static void *apple_dlopen(const char *path, int mode) {
  has_message = false;
  if (!path) return mode & APPLE_RTLD_FIRST ? APPLE_RTLD_MAIN_ONLY : APPLE_RTLD_DEFAULT;
  if (is_libsystem(path)) return handle_for(GLIBC(dlopen)("libSystem.B.dylib", RTLD_NOW));
  abort_if_unversioned_openssl(path);
  const char *objection = objection_to(path);
  if (objection) return fail("dlopen(%s, 0x%04X): tried: '%s' (%s)", path, mode, path, objection);
  /* dyld looks for a bare name in the working folder too. A library is global unless it is called local. */
  char file[PATH_MAX];
  snprintf(file, sizeof file, "%s%s", strchr(path, '/') ? "" : "./", path);
  int flags = (mode & APPLE_RTLD_NOW ? RTLD_NOW : RTLD_LAZY) | (mode & APPLE_RTLD_LOCAL ? RTLD_LOCAL : RTLD_GLOBAL) |
              (mode & APPLE_RTLD_NOLOAD ? RTLD_NOLOAD : 0) | (mode & APPLE_RTLD_NODELETE ? RTLD_NODELETE : 0);
  void *inner = GLIBC(dlopen)(file, flags);
  if (inner) return handle_for(inner);
  const char *reason = dlerror(), *symbol = reason ? strstr(reason, "undefined symbol: ") : NULL;
  if (symbol) return fail("dlopen(%s, 0x%04X): symbol not found in flat namespace '_%s'", path, mode, symbol + 18);
  if (reason) return fail("dlopen(%s, 0x%04X): Library not loaded: %s", path, mode, reason);
  return fail("dlopen(%s, 0x%04X): dylib not already loaded", path, mode);
}

static int apple_dlclose(void *handle) {
  if (handle == APPLE_RTLD_DEFAULT || handle == APPLE_RTLD_MAIN_ONLY) return 0;
  long at = image_of(handle);
  if (at < 0) return fail("dlclose(%p): invalid handle", handle), -1;
  pthread_mutex_lock(&images_lock);
  void *inner = images[at].inner;
  if (--images[at].references == 0) images[at].inner = NULL;
  pthread_mutex_unlock(&images_lock);
  has_message = false;
  return dlclose(inner);
}

static void *apple_dlsym(void *handle, const char *name);

static const struct { const char *name; void *address; } replaced[] = {
    {"dlopen", apple_dlopen}, {"dlsym", apple_dlsym}, {"dlclose", apple_dlclose}, {"dlerror", apple_dlerror},
    {"mmap", apple_mmap}, {"munmap", apple_munmap}, {"mprotect", apple_mprotect},
    {"sys_icache_invalidate", apple_icache_invalidate},
    {"__error", apple_error}, {"fcntl", apple_fcntl}, {"malloc_size", malloc_usable_size},
    {"pthread_mutex_init", apple_mutex_init}, {"pthread_mutex_destroy", apple_mutex_destroy},
    {"pthread_mutex_lock", apple_mutex_lock}, {"pthread_mutex_trylock", apple_mutex_trylock},
    {"pthread_mutex_unlock", apple_mutex_unlock},
    {"pthread_cond_init", apple_cond_init}, {"pthread_cond_destroy", apple_cond_destroy},
    {"pthread_cond_wait", apple_cond_wait}, {"pthread_cond_timedwait", apple_cond_timedwait},
    {"pthread_cond_signal", apple_cond_signal}, {"pthread_cond_broadcast", apple_cond_broadcast},
    {"pthread_attr_init", apple_attr_init}, {"pthread_attr_destroy", apple_attr_destroy},
    {"pthread_attr_setstacksize", apple_attr_setstacksize}, {"pthread_attr_setdetachstate", apple_attr_setdetachstate},
    {"pthread_create", apple_create}, {"pthread_setcancelstate", apple_setcancelstate},
    {"pthread_get_stackaddr_np", pthread_get_stackaddr_np}, {"pthread_get_stacksize_np", pthread_get_stacksize_np},
};

/* Written by the matrix: the names that macOS has too, each between spaces. */
extern const char shared_names[];

static bool is_in_glibc(void *address) {
  Dl_info info;
  return dladdr(address, &info) && (strstr(info.dli_fname, "/libc.so") || strstr(info.dli_fname, "/libm.so"));
}

/* What a look-up gives on macOS, where on Linux it gave `found`. */
static void *as_on_macos(const char *name, void *found) {
  /* The runtime's own table of calls may stand for one of glibc's functions. */
  void *volatile live = GLIBC(dlsym)(RTLD_DEFAULT, name);
  bool is_systems = !found || found == live || is_in_glibc(found) || found == (void *)dlopen || found == (void *)dlsym;
  for (size_t at = 0; is_systems && at < COUNT(replaced); at++)
    if (!strcmp(name, replaced[at].name)) return replaced[at].address;
  if (!found || !is_in_glibc(found)) return found;
  char word[256];
  snprintf(word, sizeof word, " %s ", name);
  /* The runtime may hold the live copy of one of glibc's variables. macOS makes no such copies. */
  return !strstr(shared_names, word) ? NULL : live ? live : found;
}

static void *apple_dlsym(void *handle, const char *name) {
  has_message = false;
  bool is_everywhere = handle == APPLE_RTLD_DEFAULT || handle == APPLE_RTLD_MAIN_ONLY;
  long at = is_everywhere ? 0 : image_of(handle);
  if (at < 0) return fail("dlsym(%p, %s): invalid handle", handle, name);
  void *found = as_on_macos(name, GLIBC(dlsym)(is_everywhere ? RTLD_DEFAULT : images[at].inner, name));
  if (found) return found;
  if (is_everywhere) return fail("dlsym(RTLD_DEFAULT, %s): symbol not found", name);
  return fail("dlsym(%p, %s): symbol not found", handle, name);
}

/* What a runtime finds when it asks this library for the loader. The link binds them to this file's own uses too. */
void *dlopen(const char *path, int mode) { return apple_dlopen(path, mode); }
void *dlsym(void *handle, const char *name) { return apple_dlsym(handle, name); }
