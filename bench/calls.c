#include "calls.h"

void nothing(void) {}
int32_t add(int32_t a, int32_t b) { return a + b; }
float blend(float from, float to, float share) { return from + (to - from) * share; }
uint64_t doubled(uint64_t value) { return value * 2; }
int32_t low_bits(const void *address) { return (int32_t)((uintptr_t)address & 0xff); }
int32_t first_byte(const uint8_t *bytes) { return bytes[0]; }
void halve(int32_t value, int32_t *half) { *half = value / 2; }
int32_t seconds_in(const Time *time) { return time->hour * 3600 + time->minute * 60 + time->second; }
float dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
Vec3 sum(Vec3 a, Vec3 b) { return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z}; }
int32_t apply(int32_t (*function)(int32_t), int32_t value) { return function(value); }

double mixed(int32_t a, double b, uint32_t c, float d, int16_t e, double f, uint8_t g, int32_t h) {
  return a + b + c + d + e + f + g + h;
}

const char *label(int32_t nth) {
  return nth & 1 ? "123e4567-e89b-12d3-a456-426614174000" : "00112233-4455-6677-8899-aabbccddeeff";
}

static double ink;

Vec2 moved(Vec2 place, Vec2 speed, float time) { return (Vec2){place.x + speed.x * time, place.y + speed.y * time}; }
void draw_box(Box box, Colour colour) { ink += box.x + box.width * box.height + colour.r; }
void draw_line(Vec2 from, Vec2 to, Colour colour) { ink += to.y - from.y + colour.g; }
void draw_circle(Vec2 centre, float radius, Colour colour) { ink += centre.x + radius + colour.a; }

double end_frame(void) {
  double used = ink;
  ink = 0;
  return used;
}

/* A COM object that lasts for ever, with one method after IUnknown's three. */
static int32_t no_interface(void) { return (int32_t)0x80004002; }
static uint32_t one_reference(void) { return 1; }
static int32_t next(void *self, int32_t value, int32_t *result) { *result = value + (self != 0); return 0; }
static void *const methods[] = {no_interface, one_reference, one_reference, next};
static void *const *object = methods;

void *counter(void) { return &object; }
