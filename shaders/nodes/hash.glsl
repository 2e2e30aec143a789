// The hashes that Blender's textures are defined by. Points have one to four dimensions, always a
// constant at the call, and their unused components are 0.

uint rotated(uint x, uint bits) {
  return (x << bits) | (x >> (32u - bits));
}

// One step of lookup3's mix and of its final round. Each moves the three words on by one place.
uvec3 stirred(uvec3 s, uint bits) {
  return uvec3(s.y, s.z + s.y, (s.x - s.z) ^ rotated(s.z, bits));
}

uvec3 folded(uvec3 s, uint bits) {
  return uvec3(s.y, (s.z ^ s.y) - rotated(s.y, bits), s.x);
}

// Bob Jenkins' lookup3, over `words` words.
uint jenkins(uvec4 key, int words) {
  uvec3 s = key.xyz + (0xdeadbeefu + uint(4 * words + 13));
  if (words == 4) {
    s = stirred(stirred(stirred(stirred(stirred(stirred(s, 4u), 6u), 8u), 16u), 19u), 4u);
    s.x += key.w;
  }
  return folded(folded(folded(folded(folded(folded(folded(s, 14u), 11u), 25u), 16u), 4u), 14u), 24u).y;
}

float random_of(vec4 p, int dimensions) {
  return float(jenkins(floatBitsToUint(p), dimensions)) / 4294967295.0;
}

// p with one more coordinate.
float random_with(vec4 p, int dimensions, float extra) {
  return random_of(mix(p, vec4(extra), equal(ivec4(0, 1, 2, 3), ivec4(dimensions))), dimensions + 1);
}

vec3 random_color(vec4 p, int dimensions) {
  if (dimensions == 4) {
    return vec3(random_of(p, 4), random_of(p.zxwy, 4), random_of(p.wzyx, 4));
  }
  return vec3(random_of(p, dimensions), random_with(p, dimensions, 1.0), random_with(p, dimensions, 2.0));
}

vec4 dimension_mask(int dimensions) {
  return vec4(lessThan(ivec4(0, 1, 2, 3), ivec4(dimensions)));
}

vec4 random_point(vec4 p, int dimensions) {
  if (dimensions == 4) {
    return vec4(random_of(p, 4), random_of(p.wxyz, 4), random_of(p.zwxy, 4), random_of(p.yzwx, 4));
  }
  return vec4(random_color(p, dimensions), 0.0) * dimension_mask(dimensions);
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
