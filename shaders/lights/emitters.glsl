// Light sampling of emissive meshes, by a light tree (Conty Estevez and Kulla 2018) over their pieces.
#include "lib/common.glsl"
#include "lib/occlusion_texel.glsl"

// A node has two texels: its bounding sphere; then its mean facing, its power, its first child or, for a leaf, -1 less
// its piece, and its mean axis.
// A piece has four: its corners, with its back's radiance in their alpha; then its front's, and the lobes that it lights.
// The pieces follow the nodes in one map, since the probes' program has no texture to spare.
layout(rgba32f) readonly uniform image2D light_tree_map;
uniform int u_first_piece;
uniform vec3 u_emitter_eye;

// In steradians. A smaller triangle is sampled by area, since its angles would drown in rounding.
#define SMALLEST_SPHERICAL_TRIANGLE 0.02
// Each round of clustering joins a twentieth of the nodes at least, so a billion triangles have fewer levels.
#define DEEPEST_LIGHT_TREE 512

// N is zero where light may come from any side.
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
  float received = dot(N, N) > 0.0 ? clamp01(dot(N, span) * nearness + width) : 1.0;
  return light.y * emitted * received / (dot(span, span) + 0.3 * squared(sphere.w) + 1e-30);
}

// The chance of a node against the one after it. `children` are what each leads to.
float first_child_share(int node, vec3 point, vec3 N, out vec2 children) {
  float after_first;
  float after_second;
  float first = importance_of(node, point, N, after_first);
  float second = importance_of(node + 1, point, N, after_second);
  children = vec2(after_first, after_second);
  return first + second > 0.0 ? first / (first + second) : 0.5;
}

// As a point sees it.
struct Piece {
  mat3 corners;
  mat3 directions;  // to them
  vec3 normal;  // as long as twice its area
  float height;  // of its plane along that
  float solid_angle;
  vec3 radiance;
  int flags;
};

Piece piece_from(int number, vec3 point) {
  ivec2 texel = list_texel(4 * (u_first_piece + number), ITEM_ROW_BITS);
  vec4 a = imageLoad(light_tree_map, texel) - vec4(point, 0.0);
  vec4 b = imageLoad(light_tree_map, texel + ivec2(1, 0)) - vec4(point, 0.0);
  vec4 c = imageLoad(light_tree_map, texel + ivec2(2, 0)) - vec4(point, 0.0);
  vec4 front = imageLoad(light_tree_map, texel + ivec2(3, 0));
  vec3 ranges = vec3(length(a.xyz), length(b.xyz), length(c.xyz)) + 1e-12;
  Piece p;
  p.corners = mat3(a.xyz, b.xyz, c.xyz);
  p.directions = mat3(a.xyz / ranges.x, b.xyz / ranges.y, c.xyz / ranges.z);
  p.normal = cross(b.xyz - a.xyz, c.xyz - a.xyz);
  p.height = dot(p.normal, a.xyz);
  // Van Oosterom and Strackee 1983.
  p.solid_angle = 2.0 * atan(
      abs(p.height) / (ranges.x * ranges.y * ranges.z) + 1e-30,
      1.0 + dot(p.directions[0], p.directions[1] + p.directions[2]) + dot(p.directions[1], p.directions[2]));
  p.radiance = p.height < 0.0 ? front.rgb : vec3(a.w, b.w, c.w);
  p.flags = int(front.w);
  return p;
}

float piece_pdf(Piece p, vec3 L) {
  float slant = max(abs(dot(p.normal, L)), 1e-30);
  float by_area = 2.0 * squared(min(abs(p.height) / slant, 1e12)) / slant;
  return p.solid_angle > SMALLEST_SPHERICAL_TRIANGLE ? 1.0 / p.solid_angle : clamp(by_area, 1.0 / TAU, 1e16);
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

struct EmitterSample {
  vec3 L;
  float reach;  // just short of the emitter
  vec3 radiance;  // the mean of its piece
  float pdf;
  int flags;  // LIGHTS_DIFFUSE and so on
  int piece;
  vec3 weights;  // of that one's corners
};

EmitterSample sample_emitter(vec3 offset, vec3 N, vec2 random, bool is_wanted) {
  vec3 point = offset + u_emitter_eye;
  float chance = 1.0;
  float choice = random.x;
  float next = is_wanted ? imageLoad(light_tree_map, ivec2(1, 0)).z : -1.0;
  for (int level = 0; level < DEEPEST_LIGHT_TREE && next >= 0.0; level++) {
    vec2 children;
    float share = first_child_share(int(next), point, N, children);
    bool takes_first = is_chosen(choice, share);
    chance *= takes_first ? share : 1.0 - share;
    next = takes_first ? children.x : children.y;
  }
  random.x = choice;
  EmitterSample s;
  s.piece = max(-1 - int(next), 0);
  Piece p = piece_from(s.piece, point);
  bool is_large = p.solid_angle > SMALLEST_SPHERICAL_TRIANGLE;
  s.weights = mix(vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0 - random.y, random.y), sqrt(random.x));
  vec3 on_area = p.corners * s.weights;
  s.L = is_large ? in_spherical_triangle(p.directions[0], p.directions[1], p.directions[2], p.solid_angle, random) : unit_or(on_area, vec3(0.0, 0.0, 1.0));
  vec3 volumes = abs(s.L * mat3(cross(p.corners[1], p.corners[2]), cross(p.corners[2], p.corners[0]), cross(p.corners[0], p.corners[1])));
  s.weights = is_large ? volumes / max(dot(volumes, vec3(1.0)), 1e-30) : s.weights;
  float slant = max(abs(dot(p.normal, s.L)), 1e-30);
  float range = is_large ? abs(p.height) / slant : length(on_area);
  // Only by rounding, or the back of a thin strip would shine through its front.
  float rounding = 4e-6 * (max_of(abs(point) + abs(offset)) + max(length(p.corners[0]), max(length(p.corners[1]), length(p.corners[2]))));
  s.reach = range - min(rounding * length(p.normal) / slant, 0.5 * range);
  s.radiance = p.radiance;
  s.pdf = max(chance * piece_pdf(p, s.L), 1e-20);
  s.flags = p.flags;
  return s;
}
