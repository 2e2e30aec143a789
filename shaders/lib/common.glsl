#define PI 3.14159265358979
#define TAU 6.28318530717959

float clamp01(float x) {
  return clamp(x, 0.0, 1.0);
}

float squared(float x) {
  return x * x;
}

float mean_of(vec3 v) {
  return (v.x + v.y + v.z) / 3.0;
}

float max_of(vec3 v) {
  return max(v.x, max(v.y, v.z));
}

vec3 unit_or(vec3 v, vec3 otherwise) {
  float size = dot(v, v);
  return size > 1e-36 && size < 1e36 ? v * inversesqrt(size) : otherwise;
}

vec2 on_circle(float turns) {
  return vec2(cos(TAU * turns), sin(TAU * turns));
}

// Turns v by the angle whose cosine and sine are given: far cheaper in a loop than sin and cos.
vec2 turned(vec2 v, vec2 by) {
  return vec2(v.x * by.x - v.y * by.y, v.x * by.y + v.y * by.x);
}

// The cosine and sine of the golden angle, by which a spiral's points fill a disc evenly.
#define GOLDEN_TURN vec2(-0.737368878, 0.675490294)

// Columns: two tangents and n. Duff et al. 2017.
mat3 basis_about(vec3 n) {
  float side = n.z >= 0.0 ? 1.0 : -1.0;
  float a = -1.0 / (side + n.z);
  float b = n.x * n.y * a;
  return mat3(vec3(1.0 + side * n.x * n.x * a, side * b, -side * n.x), vec3(b, side + n.y * n.y * a, -n.y), n);
}

// About +Z, with a pdf of cos / pi.
vec3 cosine_direction(vec2 random) {
  return vec3(on_circle(random.y) * sqrt(random.x), sqrt(1.0 - random.x));
}

// A smooth or bumped normal can face away from the viewer. This tips it back until N.V is about `least_NoV`.
vec3 facing_normal(vec3 N, vec3 V, float least_NoV) {
  return normalize(N + V * max(least_NoV - dot(N, V), 0.0));
}

// Tips a normal toward the geometric one until its reflection just clears the surface. In the plane of the two,
// the reflection's angle is twice the normal's, less the eye's.
vec3 tipped_outward(vec3 normal, vec3 up, vec3 V) {
  vec3 across = unit_or(normal - up * dot(normal, up), vec3(0.0));
  vec2 eye = vec2(dot(V, up), dot(V, across));
  float lowest = min(0.9 * eye.x, 0.01);
  vec2 twice = turned(eye, vec2(lowest, sqrt(max(dot(eye, eye) - squared(lowest), 0.0))));
  bool clears = dot(reflect(-V, normal), up) >= lowest;
  return clears ? normal : unit_or(up * (twice.x + dot(eye, eye)) + across * twice.y, up);
}

// Enough to keep the BRDF finite, and too little to show.
#define LEAST_NOV 0.01

// Where an item of a long list lies, in a texture with rows of 2^row_bits texels.
ivec2 list_texel(int index, int row_bits) {
  return ivec2(index & ((1 << row_bits) - 1), index >> row_bits);
}

// NaN and negative values become 0, and infinity becomes the limit. Tests bits, since drivers may assume
// that floats are finite.
vec3 sanitized(vec3 v, float limit) {
  uvec3 bits = floatBitsToUint(v);
  uvec3 usable = uvec3(lessThanEqual(bits, uvec3(0x7f800000u)));
  return uintBitsToFloat(min(bits, uvec3(floatBitsToUint(limit))) * usable);
}

// Of two places in the world. A compiler may reorder a sum, and so add a small offset to one of them first, which
// far from the origin would round it away. It cannot move a term through the max.
vec3 place_difference(vec3 a, vec3 b) {
  return max(a - b, -1e37);
}

// A loop's length from a float. What NaN or infinity convert to is undefined, so the limit is put on the integer.
int turns_within(float turns, int most) {
  return clamp(int(min(turns, float(most))), 0, most);
}

// True with that chance. The number is left as random as it was, for the next choice.
bool is_chosen(inout float random, float chance) {
  bool chosen = random < chance;
  random = min((chosen ? random : random - chance) / max(chosen ? chance : 1.0 - chance, 1e-12), 0.9999999);
  return chosen;
}

// Which of four is chosen, each by its weight.
int chosen_of(inout float random, vec4 weights) {
  int chosen = 0;
  if (!is_chosen(random, weights.x / max(weights.x + weights.y + weights.z + weights.w, 1e-30))) {
    chosen = 1;
    if (!is_chosen(random, weights.y / max(weights.y + weights.z + weights.w, 1e-30))) {
      chosen = is_chosen(random, weights.z / max(weights.z + weights.w, 1e-30)) ? 2 : 3;
    }
  }
  return chosen;
}

// The weight of a sample that was drawn with the first pdf, and might have been with the second. Veach and Guibas 1995.
float power_heuristic(float own, float other) {
  return 1.0 / (1.0 + squared(min(other / max(own, 1e-18), 1e18)));
}

// Evenly over the directions whose cosine with the axis is within `height` of 1.
vec3 in_cone(vec3 axis, float height, vec2 random) {
  float drop = height * random.x;
  return basis_about(axis) * vec3(on_circle(random.y) * sqrt(max(drop * (2.0 - drop), 0.0)), 1.0 - drop);
}
