/* A small library whose types and constants are not the same on Linux and on Windows. */
#include <errno.h>
#include <time.h>

#define DEADLINE_MISSED ETIMEDOUT

typedef struct {
  long seconds; /* 64 bits on Linux, and 32 on Windows */
  int is_last_day;
} time_left;

/* Gives 0 and fills `left`, or gives DEADLINE_MISSED. */
int deadline_check(time_t now, time_t deadline, time_left *left);
