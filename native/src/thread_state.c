/* What a library may learn of the thread that calls it, and leave on it. */
#define _GNU_SOURCE
#include "native.h"

#include <float.h>
#include <stdint.h>
#if defined __x86_64__ || defined _M_X64
#include <xmmintrin.h>
#endif

#ifdef _WIN32
#include <windows.h>
static DWORD key;
static volatile LONG states;
static void count_states(int change) { InterlockedExchangeAdd(&states, change); }
static void *state(void) { return FlsGetValue(key); }
static void set_state(void *value) { FlsSetValue(key, value); }
static void linger(void) { Sleep(5); }
#define DESTRUCTOR WINAPI
#else
#include <pthread.h>
#include <time.h>
static pthread_key_t key;
static _Atomic int states;
static void count_states(int change) { states += change; }
static void *state(void) { return pthread_getspecific(key); }
static void set_state(void *value) { pthread_setspecific(key, value); }
static void linger(void) { nanosleep(&(struct timespec){0, 5000000}, NULL); }
#define DESTRUCTOR
#endif

/* Slow, so that unloading the library too early finds a thread in here. */
static void DESTRUCTOR drop_state(void *value) {
  if (value) linger(), count_states(-1);
}

/* Call it once, before the next two. */
NATIVE_API void state_set_up(void) {
#ifdef _WIN32
  key = FlsAlloc(drop_state);
#else
  pthread_key_create(&key, drop_state);
#endif
}

/* How often this thread has called it. The count is thread-local state with a destructor. */
NATIVE_API int state_count(int lingers) {
  intptr_t count = (intptr_t)state() + 1;
  if (count == 1) count_states(1);
  set_state((void *)count);
  if (lingers) linger();
  return (int)count;
}

/* How many threads have called state_count and not yet ended. */
NATIVE_API int state_threads(void) { return states; }

NATIVE_API void state_end_thread(void) {
#ifdef _WIN32
  ExitThread(0);
#else
  pthread_exit(NULL);
#endif
}

/* As the start-up code of a library that was linked with -ffast-math does. */
NATIVE_API void state_flush_subnormals(void) {
#if defined __aarch64__
  uint64_t flags;
  __asm__ volatile("mrs %0, fpcr" : "=r"(flags));
  __asm__ volatile("msr fpcr, %0" : : "r"(flags | 1 << 24));
#elif defined _M_ARM64
  _controlfp(_DN_FLUSH, _MCW_DN);
#else
  _mm_setcsr(_mm_getcsr() | 0x8040);
#endif
}

/* Whether it runs on the stack that the system gave this thread, as a JVM or a collector assumes. */
NATIVE_API int stack_is_own(void) {
  volatile char here = 0;
  uintptr_t low, size;
#if defined _WIN32
  /* The bounds follow a switch of stacks here, but a stack from VirtualAlloc has no guard page below what is in use. */
  MEMORY_BASIC_INFORMATION used, below;
  VirtualQuery((char *)((NT_TIB *)NtCurrentTeb())->StackBase - 1, &used, sizeof used);
  low = (uintptr_t)used.AllocationBase;
  size = (uintptr_t)((NT_TIB *)NtCurrentTeb())->StackBase - low;
  VirtualQuery((char *)((NT_TIB *)NtCurrentTeb())->StackLimit - 1, &below, sizeof below);
  if (!(below.Protect & PAGE_GUARD)) return 0;
#elif defined __APPLE__
  size = pthread_get_stacksize_np(pthread_self());
  low = (uintptr_t)pthread_get_stackaddr_np(pthread_self()) - size;
#else
  pthread_attr_t attributes;
  void *start;
  size_t bytes;
  pthread_getattr_np(pthread_self(), &attributes);
  pthread_attr_getstack(&attributes, &start, &bytes);
  pthread_attr_destroy(&attributes);
  low = (uintptr_t)start, size = bytes;
#endif
  return (uintptr_t)&here - low < size;
}

#ifdef _WIN32
/* Walks the stack as an exception would. Gives how many frames in no DLL it passed, or -1 if one has no unwind data. */
NATIVE_API int stack_walk(void) {
  int outside_modules = 0;
#ifdef _M_ARM64
#define Rip Pc
#endif
  CONTEXT context;
  RtlCaptureContext(&context);
  while (context.Rip) {
    DWORD64 base, frame;
    void *data, *module;
    PRUNTIME_FUNCTION entry = RtlLookupFunctionEntry(context.Rip, &base, NULL);
    if (!entry) return -1;
    outside_modules += !RtlPcToFileHeader((void *)context.Rip, &module);
    RtlVirtualUnwind(0, base, context.Rip, entry, &context, &data, &frame, NULL);
  }
  return outside_modules;
}
#endif
