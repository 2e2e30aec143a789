// A pixel's path from mirror to glass to mirror: its present ray, and what it has been through. Two RGBA32UI
// texels hold it: the ray, and the rest.
#include "lib/octahedral.glsl"
#include "lib/packing.glsl"

// A path's marks.
#define SEES_LAMPS 1  // or else the last surface has counted their light already
#define SEES_FILM 2  // it shows the transparent film in place of the world
#define IS_SINGULAR 4  // the last bounce was perfectly smooth
#define LEAVES_FRONT 8  // it has just passed a front face...
#define LEAVES_BACK 16  // ...or a back face
#define IS_FIRST_REFLECTION 32  // it has met nothing since the camera's surface reflected it

struct Path {
  vec3 origin;  // from the eye. Once the ray is traced, this is where it ends
  vec3 direction;
  float width;  // of its cone at the origin. Akenine-Moeller et al. 2019
  float spread;  // of that cone, in radians
  float roughness;  // of a mirror that would scatter rays as widely as its surfaces have
  vec3 throughput;  // zero for no path
  float importance;  // what the first surface makes of the path's light. The throughput leaves that out
  vec3 absorption;  // of the medium that it is in, per unit of length
  int marks;
  int kind;
  ivec3 depths;  // the glossy, transmission and transparent bounces so far
};

// The exponent and four bits of the fraction.
uint pack_size(float size) {
  return (floatBitsToUint(clamp(size, 0.0, 1e30)) + 0x40000u) >> 19u & 0xfffu;
}

float unpack_size(uint bits) {
  return uintBitsToFloat((bits & 0xfffu) << 19u);
}

void pack_path(Path p, out uvec4 ray, out uvec4 state) {
  ivec3 depths = min(p.depths, ivec3(DEEPEST_PATH));
  uvec2 bytes = uvec2(clamp(vec2(p.roughness, sqrt(p.importance)), 0.0, 1.0) * 255.0 + 0.5) << 24u;
  ray = uvec4(floatBitsToUint(p.origin), pack_normal(p.direction));
  state = uvec4(
      pack_radiance(sanitized(p.throughput, 1e6)), pack_absorption(p.absorption, 10),
      pack_size(p.width) | (pack_size(p.spread) << 12u) | bytes.x,
      uint(p.marks | (p.kind << 6) | (depths.x << 9) | (depths.y << 14) | (depths.z << 19)) | bytes.y);
}

Path unpack_path(uvec4 ray, uvec4 state) {
  int history = int(state.w & 0xffffffu);
  Path p;
  p.origin = uintBitsToFloat(ray.xyz);
  p.direction = unpack_normal(ray.w);
  p.throughput = unpack_radiance(state.x);
  p.absorption = unpack_absorption(state.y, 10);
  p.width = unpack_size(state.z);
  p.spread = unpack_size(state.z >> 12u);
  p.roughness = float(state.z >> 24u) / 255.0;
  p.importance = squared(float(state.w >> 24u) / 255.0);
  p.marks = history & 63;
  p.kind = (history >> 6) & 7;
  p.depths = ivec3(history >> 9, history >> 14, history >> 19) & DEEPEST_PATH;
  return p;
}

Path new_path(vec3 origin, vec3 direction, int kind) {
  Path p;
  p.origin = origin;
  p.direction = direction;
  p.width = p.spread = p.roughness = 0.0;
  p.throughput = vec3(1.0);
  p.importance = 1.0;
  p.absorption = vec3(0.0);
  p.marks = 0;
  p.kind = kind;
  p.depths = ivec3(0);
  return p;
}

Path no_path() {
  Path p = new_path(vec3(0.0), vec3(0.0, 0.0, -1.0), GLOSSY_RAY);
  p.throughput = vec3(0.0);
  return p;
}

// How much of its pixel the path's light makes up.
float weight_of(Path p) {
  return p.importance * max_of(p.throughput);
}
