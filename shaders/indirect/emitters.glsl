// Light sampling of emissive meshes, by a light tree (Conty Estevez and Kulla 2018).
#include "lib/common.glsl"
#include "lib/occlusion_texel.glsl"

// A node has two texels: its bounding sphere; then its mean facing, its power, its first child or, for a leaf, -1 less
// its triangle, and its mean axis.
// A triangle has four: its corners, with its back's radiance in their alpha; then its front's, and the lobes that it lights.
layout(rgba32f) readonly uniform image2D light_tree_map;
layout(rgba32f) readonly uniform image2D emitter_map;
uniform vec3 u_emitter_eye;

// In steradians. A smaller triangle is sampled by area, since its angles would drown in rounding.
#define SMALLEST_SPHERICAL_TRIANGLE 0.02
// Each round of clustering joins a twentieth of the nodes at least, so a billion triangles have fewer levels.
#define DEEPEST_LIGHT_TREE 512

struct EmitterSample {
  vec3 L;
  float reach;  // just short of the emitter
  vec3 light;  // its radiance over the pdf
  vec2 lobes;  // whether diffuse and glossy rays see it
};

float importance_of(int node, vec3 point, vec3 N, out float first_child) {
  ivec2 texel = list_texel(2 * node, ITEM_ROW_BITS);
  vec4 sphere = imageLoad(light_tree_map, texel);
  vec4 light = imageLoad(light_tree_map, texel + ivec2(1, 0));
  first_child = light.z;
  vec3 span = sphere.xyz - point;
  float nearness = inversesqrt(dot(span, span) + 1e-30);
  float width = min(sphere.w * nearness, 2.0);
  // The cosine at the emitters is the mean of its size and of itself. The size is known as far as they are flat
  // and far: from close by, the direction to their centre says little.
  vec3 axis = unpack_direction(light.w);
  float size = mix(0.5, abs(dot(axis, span)) * nearness + 0.3 * min(width, 1.0), clamp01(squared(dot(axis, axis))) * clamp01(1.0 - squared(width)));
  float emitted = max(size - dot(unpack_direction(light.x), span) * nearness, 0.01);
  float received = clamp01(dot(N, span) * nearness + width);
  return light.y * emitted * received / (dot(span, span) + 0.3 * squared(sphere.w) + 1e-30);
}

// Evenly over the solid angle of a triangle with these unit corners. Arvo 1995.
vec3 in_spherical_triangle(vec3 a, vec3 b, vec3 c, float solid_angle, vec2 random) {
  vec3 toward_c = unit_or(c - a * dot(a, c), b);
  float cos_corner = dot(unit_or(b - a * dot(a, b), c), toward_c);
  float sin_corner = sqrt(clamp01(1.0 - squared(cos_corner)));
  vec2 turn = turned(on_circle(random.x * solid_angle / TAU), vec2(cos_corner, -sin_corner));
  float u = turn.x - cos_corner;
  float v = turn.y + sin_corner * dot(a, b);
  float divisor = (v * turn.y + u * turn.x) * sin_corner;
  float cosine = clamp(((v * turn.x - u * turn.y) * cos_corner - v) / (abs(divisor) > 1e-20 ? divisor : 1e-20), -1.0, 1.0);
  vec3 far = a * cosine + toward_c * sqrt(1.0 - squared(cosine));
  float z = 1.0 - random.y * (1.0 - dot(far, b));
  return normalize(b * z + unit_or(far - b * dot(far, b), a) * sqrt(clamp01(1.0 - z * z)));
}

EmitterSample sample_emitter(vec3 offset, vec3 N, vec2 random, bool is_wanted) {
  vec3 point = offset + u_emitter_eye;
  float chance = 1.0;
  float next = is_wanted ? imageLoad(light_tree_map, ivec2(1, 0)).z : -1.0;
  for (int level = 0; level < DEEPEST_LIGHT_TREE && next >= 0.0; level++) {
    float after_first;
    float after_second;
    float first = importance_of(int(next), point, N, after_first);
    float second = importance_of(int(next) + 1, point, N, after_second);
    float share = first + second > 0.0 ? first / (first + second) : 0.5;
    bool takes_first = random.x < share;
    float taken = max(takes_first ? share : 1.0 - share, 1e-12);
    random.x = min((takes_first ? random.x : random.x - share) / taken, 0.999999);
    chance *= taken;
    next = takes_first ? after_first : after_second;
  }
  ivec2 texel = list_texel(4 * max(-1 - int(next), 0), ITEM_ROW_BITS);
  vec4 a = imageLoad(emitter_map, texel) - vec4(point, 0.0);
  vec4 b = imageLoad(emitter_map, texel + ivec2(1, 0)) - vec4(point, 0.0);
  vec4 c = imageLoad(emitter_map, texel + ivec2(2, 0)) - vec4(point, 0.0);
  vec4 front = imageLoad(emitter_map, texel + ivec2(3, 0));
  vec3 normal = cross(b.xyz - a.xyz, c.xyz - a.xyz);
  float height = dot(normal, a.xyz);
  vec3 ranges = vec3(length(a.xyz), length(b.xyz), length(c.xyz)) + 1e-12;
  mat3 corners = mat3(a.xyz / ranges.x, b.xyz / ranges.y, c.xyz / ranges.z);
  // Van Oosterom and Strackee 1983.
  float solid_angle = 2.0 * atan(
      abs(height) / (ranges.x * ranges.y * ranges.z) + 1e-30,
      1.0 + dot(corners[0], corners[1] + corners[2]) + dot(corners[1], corners[2]));
  bool is_large = solid_angle > SMALLEST_SPHERICAL_TRIANGLE;
  vec3 on_area = mix(a.xyz, mix(b.xyz, c.xyz, random.y), sqrt(random.x));

  EmitterSample s;
  s.L = is_large ? in_spherical_triangle(corners[0], corners[1], corners[2], solid_angle, random) : unit_or(on_area, N);
  float slant = abs(dot(normal, s.L));
  float range = is_large ? abs(height) / max(slant, 1e-30) : length(on_area);
  // Only by rounding, or the back of a thin strip would shine through its front.
  float rounding = 4e-6 * (max_of(abs(point) + abs(offset)) + max_of(ranges));
  s.reach = range - min(rounding * length(normal) / max(slant, 1e-30), 0.5 * range);
  s.light = height < 0.0 ? front.rgb : vec3(a.w, b.w, c.w);
  s.light *= (is_large ? solid_angle : min(0.5 * slant / max(squared(range), 1e-30), TAU)) / max(chance, 1e-30);
  s.lobes = vec2(ivec2(int(front.w) & 1, int(front.w) >> 1));
  return s;
}
