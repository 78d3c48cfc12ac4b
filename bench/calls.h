/* The functions of the kinds of call. Each does next to nothing, so that the crossing is what is measured. */
#include <stdint.h>

typedef struct { uint16_t year, month, weekday, day, hour, minute, second, milli; } Time;
typedef struct { float x, y; } Vec2;
typedef struct { float x, y, z; } Vec3;
typedef struct { float x, y, width, height; } Box;
typedef struct { uint8_t r, g, b, a; } Colour;

void nothing(void);
int32_t add(int32_t a, int32_t b);
float blend(float from, float to, float share);
double mixed(int32_t a, double b, uint32_t c, float d, int16_t e, double f, uint8_t g, int32_t h);
uint64_t doubled(uint64_t value);
int32_t low_bits(const void *address);
int32_t first_byte(const uint8_t *bytes);
const char *label(int32_t nth);
void halve(int32_t value, int32_t *half);
int32_t seconds_in(const Time *time);
float dot(Vec3 a, Vec3 b);
Vec3 sum(Vec3 a, Vec3 b);
int32_t apply(int32_t (*function)(int32_t), int32_t value);

Vec2 moved(Vec2 place, Vec2 speed, float time);
void draw_box(Box box, Colour colour);
void draw_line(Vec2 from, Vec2 to, Colour colour);
void draw_circle(Vec2 centre, float radius, Colour colour);
double end_frame(void);
