/* The functions that every contender calls. Each does next to nothing, so that the crossing is what is measured. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct { uint16_t year, month, weekday, day, hour, minute, second, milli; } Time;
typedef struct { float x, y, z; } Vec3;
typedef struct { const char *first, *last; } Person;
typedef struct { int32_t id, flags; double x, y, z; } Particle;
typedef struct { int32_t x, y; } Point;

int32_t add(int32_t a, int32_t b) { return a + b; }
void tick(Time *time) { time->milli = (uint16_t)(time->year + time->day + time->second); }
float dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
Vec3 sum(Vec3 a, Vec3 b) { return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z}; }
int32_t name_length(const Person *person) { return (int32_t)(strlen(person->first) + strlen(person->last)); }

void step(Particle *particles, int32_t count) {
  for (int32_t i = 0; i < count; i++) particles[i].z += particles[i].x + particles[i].y;
}

int32_t sort_points(Point *points, int32_t count, int (*compare)(const void *, const void *)) {
  int32_t checksum = 0;
  qsort(points, (size_t)count, sizeof *points, compare);
  for (int32_t i = 0; i < count; i++) checksum += i * points[i].y;
  return checksum;
}

/* For the floor alone: bun:ffi cannot take a result from two registers, and koffi is slow at it. */
void sum_into(Vec3 a, Vec3 b, Vec3 *result) { *result = sum(a, b); }

uint8_t first_byte(const uint8_t *bytes) { return bytes[0]; }
