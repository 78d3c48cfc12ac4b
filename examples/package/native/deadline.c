#include "deadline.h"

int deadline_check(time_t now, time_t deadline, time_left *left) {
  if (now > deadline) return DEADLINE_MISSED;
  left->seconds = (long)(deadline - now);
  left->is_last_day = left->seconds < 24 * 60 * 60;
  return 0;
}
