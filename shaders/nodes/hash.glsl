// The hashes that Blender's textures are defined by. Points have one to four dimensions, always a
// constant at the call, and their unused components are 0.

// Drivers inline every call before they drop a dead branch, so the fewest calls compile fastest.
#define rotated(x, bits) ((x << bits) | (x >> (32u - bits)))
// One step of lookup3's mix, and one of its final round.
#define stir(a, b, c, bits) a = (a - c) ^ rotated(c, bits); c += b
#define fold(a, b, bits) a = (a ^ b) - rotated(b, bits)

// Bob Jenkins' lookup3, over `words` words.
uint jenkins(uvec4 key, int words) {
  uint start = 0xdeadbeefu + uint(4 * words + 13);
  uint a = key.x + start;
  uint b = key.y + start;
  uint c = key.z + start;
  if (words == 4) {
    stir(a, b, c, 4u);
    stir(b, c, a, 6u);
    stir(c, a, b, 8u);
    stir(a, b, c, 16u);
    stir(b, c, a, 19u);
    stir(c, a, b, 4u);
    a += key.w;
  }
  fold(c, b, 14u);
  fold(a, c, 11u);
  fold(b, a, 25u);
  fold(c, b, 16u);
  fold(a, c, 4u);
  fold(b, a, 14u);
  fold(c, b, 24u);
  return c;
}

float random_of(vec4 p, int dimensions) {
  return float(jenkins(floatBitsToUint(p), dimensions)) / 4294967295.0;
}

// p with one more coordinate.
float random_with(vec4 p, int dimensions, float extra) {
  return random_of(mix(p, vec4(extra), equal(ivec4(0, 1, 2, 3), ivec4(dimensions))), dimensions + 1);
}

// In four dimensions there is no room for another coordinate, so `second` and `third` are hashed instead.
vec3 random_triple(vec4 p, int dimensions, vec4 second, vec4 third) {
  bool is_full = dimensions == 4;
  int kept = min(dimensions, 3);
  return vec3(
      random_of(p, dimensions), random_with(is_full ? second : p, kept, is_full ? second.w : 1.0),
      random_with(is_full ? third : p, kept, is_full ? third.w : 2.0));
}

vec3 random_color(vec4 p, int dimensions) {
  return random_triple(p, dimensions, p.zxwy, p.wzyx);
}

vec4 dimension_mask(int dimensions) {
  return vec4(lessThan(ivec4(0, 1, 2, 3), ivec4(dimensions)));
}

vec4 random_point(vec4 p, int dimensions) {
  return vec4(random_triple(p, dimensions, p.wxyz, p.zwxy), random_of(p.yzwx, 4)) * dimension_mask(dimensions);
}

ivec4 pcg_round(ivec4 v, int dimensions) {
  v.x += v.y * (dimensions == 2 ? 1664525 : dimensions == 3 ? v.z : v.w);
  v.y += v.x * (dimensions == 2 ? 1664525 : v.z);
  v.z += v.x * v.y;
  v.w += v.y * v.z;
  return v;
}

// Jarzynski and Olano 2020, on signed integers.
vec4 pcg_point(vec4 cell, int dimensions) {
  ivec4 v = pcg_round(ivec4(cell) * 1664525 + 1013904223, dimensions);
  return vec4(pcg_round(v ^ (v >> 16), dimensions) & 0x7fffffff) / 2147483647.0 * dimension_mask(dimensions);
}
