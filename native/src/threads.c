/* Threads of C's own that call back, and calls that block until they are let go. */
#include "native.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
typedef HANDLE Thread;
#define THREAD_RESULT DWORD WINAPI
static SRWLOCK guard = SRWLOCK_INIT;
static CONDITION_VARIABLE changed = CONDITION_VARIABLE_INIT;
static void lock(void) { AcquireSRWLockExclusive(&guard); }
static void unlock(void) { WakeAllConditionVariable(&changed), ReleaseSRWLockExclusive(&guard); }
static void await_change(void) { SleepConditionVariableSRW(&changed, &guard, INFINITE, 0); }
static int start(Thread *thread, LPTHREAD_START_ROUTINE run, void *data) {
  return (*thread = CreateThread(NULL, 0, run, data, 0, NULL)) != NULL;
}
static void join(Thread thread) { WaitForSingleObject(thread, INFINITE), CloseHandle(thread); }
static void pause_briefly(void) { Sleep(1); }
#else
#include <pthread.h>
#include <time.h>
typedef pthread_t Thread;
#define THREAD_RESULT void *
static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static void lock(void) { pthread_mutex_lock(&guard); }
static void unlock(void) { pthread_cond_broadcast(&changed), pthread_mutex_unlock(&guard); }
static void await_change(void) { pthread_cond_wait(&changed, &guard); }
static int start(Thread *thread, void *(*run)(void *), void *data) { return !pthread_create(thread, NULL, run, data); }
static void join(Thread thread) { pthread_join(thread, NULL); }
static void pause_briefly(void) { nanosleep(&(struct timespec){0, 1000000}, NULL); }
#endif

typedef struct {
  int index;
  double weight;
  const char *label;
} Event;

typedef int (*Listener)(Event);

typedef struct {
  Thread thread;
  Listener listener;
  int count, sum;
  volatile int is_stopped;
  int has_begun;
} Job;

static THREAD_RESULT run_job(void *data) {
  Job *job = data;
  lock(), job->has_begun = 1, unlock();
  for (int index = 0; index != job->count && !job->is_stopped; index++) {
    /* On this thread's stack and wiped after the call, so only a listener that C waits for can read it. */
    char label[24];
    snprintf(label, sizeof label, "event %d", index);
    int answer = job->listener((Event){index, index + 0.5, label});
    *(volatile char *)label = 0;
    job->sum += answer;
    if (job->count < 0 && answer == 0) pause_briefly();
  }
  return 0;
}

typedef struct {
  int (*run)(void *);
  void *data;
  int result;
} Errand;

static THREAD_RESULT run_errand(void *data) {
  Errand *errand = data;
  errand->result = errand->run(errand->data);
  return 0;
}

int native_on_thread(int (*run)(void *), void *data) {
  Errand errand = {run, data, 0};
  Thread thread;
  if (start(&thread, run_errand, &errand)) join(thread);
  return errand.result;
}

/* Calls the listener `count` times on a new thread, or until job_stop if that is negative. */
NATIVE_API Job *job_start(Listener listener, int count) {
  Job *job = native_alloc(sizeof *job);
  *job = (Job){.listener = listener, .count = count};
  if (!start(&job->thread, run_job, job)) abort();
  return job;
}

/* Waits for the thread, and gives the sum of the listener's answers. */
NATIVE_API int job_join(Job *job) {
  join(job->thread);
  int sum = job->sum;
  native_free(job);
  return sum;
}

/* Waits until the thread is about to make its first call. */
NATIVE_API void job_await_call(Job *job) {
  lock();
  while (!job->has_begun) await_change();
  unlock();
}

NATIVE_API int job_stop(Job *job) { return job->is_stopped = 1, job_join(job); }
NATIVE_API int job_run(Listener listener, int count) { return job_join(job_start(listener, count)); }
NATIVE_API Job *job_start_from(const Listener *listener, int count) { return job_start(*listener, count); }

#ifndef _WIN32
/* The thread ends at its next cancellation point: a wait for a callback, if that were one. */
NATIVE_API void job_cancel(Job *job) { pthread_cancel(job->thread); }
#endif

static Job *last_job;
static void stop_last_job(void) { job_stop(last_job); }
/* As a library does whose destructor waits for its thread. */
NATIVE_API void job_stop_at_exit(Job *job) { last_job = job, atexit(stop_last_job); }

static int is_open;
NATIVE_API void gate_set(int open) { lock(), is_open = open, unlock(); }

/* Blocks until the gate is open, and only then touches its arguments. Fails with errno at `code`. */
NATIVE_API int gate_pass(int code, const char *text, int32_t *values, int count) {
  lock();
  while (!is_open) await_change();
  unlock();
  int sum = (int)strlen(text);
  for (int at = 0; at < count; at++) sum += values[at] *= 2;
  return errno = code, sum;
}

NATIVE_API int gate_pass_at(int32_t **values, int count) { return gate_pass(0, "", *values, count); }
