/* Complex numbers, vectors, _Float16, long double, and numbers in a fixed byte order. */
#include <stdint.h>
#include <string.h>

#include "native.h"

NATIVE_API long double num_weigh(long double value, int times, long double (*each)(long double)) {
  long double sum = 0;
  while (times-- > 0) sum += each ? each(value) : value;
  return sum;
}

/* Adds the bytes that follow a length of two bytes, high byte first. */
NATIVE_API int num_sum_packet(const unsigned char *packet) {
  int sum = 0;
  for (int at = 0; at < packet[0] * 256 + packet[1]; at++) sum += packet[2 + at];
  return sum;
}

/* Fills as many bytes as a count says whose bytes are reversed, and gives the count back as it came. */
NATIVE_API uint16_t num_fill_reversed(unsigned char *to, uint16_t count) {
  memset(to, 7, (uint16_t)(count << 8 | count >> 8));
  return count;
}

/* MSVC has none of what follows. */
#if defined(__GNUC__) || defined(__clang__)

NATIVE_API double _Complex num_turn(double _Complex z) {
  double _Complex turned;
  __real__ turned = -__imag__ z;
  __imag__ turned = __real__ z;
  return turned;
}

NATIVE_API void num_turn_all(double _Complex *all, size_t count) {
  for (size_t at = 0; at < count; at++) all[at] = num_turn(all[at]);
}

NATIVE_API long double _Complex num_add_twice(long double _Complex (*f)(float _Complex), float _Complex z) {
  return f(z) + f(z);
}

typedef float four __attribute__((vector_size(16)));

NATIVE_API four num_scale(four lanes, float by, four (*then)(four)) { return then ? then(lanes * by) : lanes * by; }

/* With an instruction that needs its operand aligned. */
NATIVE_API void num_double(four *lanes) { *lanes += *lanes; }

#ifdef __FLT16_MAX__
/* No arithmetic, which would need a run-time library that not every compiler links. */
NATIVE_API uint16_t num_half_bits(_Float16 half) {
  uint16_t bits;
  memcpy(&bits, &half, sizeof bits);
  return bits;
}

NATIVE_API _Float16 num_half_through(_Float16 (*f)(_Float16), _Float16 half) { return f(half); }
#endif

#endif
