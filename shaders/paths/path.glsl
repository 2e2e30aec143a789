// A path's present ray, and what it has been through. Each of four maps has a texel of it.
#include "lib/octahedral.glsl"
#include "lib/packing.glsl"

// A path's marks.
#define SEES_FILM 1  // it shows the transparent film in place of the world
#define IS_SEEN 2  // the eye looks along it: it has only passed through things
#define WAS_SEEN 4  // its last vertex was
#define IS_CAUGHT 8  // it started on a shadow catcher
#define IS_SINGULAR 16  // its last bounce was perfectly smooth
#define IS_COHERENT 32  // all of them were, so its neighbours have gone the same way
#define LEFT_ANY_SIDE 64  // its last vertex took light from all sides
#define LEFT_FOG 128
#define IS_LAST 256  // it has used its bounces, and only looks for light

struct Path {
  vec3 origin;  // its last vertex, from the eye
  float t;  // how far along the ray it has come
  vec3 direction;
  float pdf;  // of that direction
  vec3 throughput;
  vec3 absorption;  // of the solid that it is in, per unit of length
  vec3 normal;  // by which its last vertex chose a light
  int receiver;  // that one's class in light linking
  float least_alpha;  // of the lobes that it meets
  int marks;
  int kind;
  ivec3 depths;  // its glossy, transmission and transparent bounces
  int diffuse_depth;
  int fog_depth;
};

int bounces_of(Path p) {
  return p.depths.x + p.depths.y + p.diffuse_depth + p.fog_depth;
}

bool has_mark(Path p, int mark) {
  return (p.marks & mark) != 0;
}

vec3 end_of(Path p) {
  return p.origin + p.direction * min(p.t, 1e15);
}

Path camera_path(vec3 origin, vec3 direction) {
  Path p;
  p.origin = origin;
  p.direction = p.normal = direction;
  p.t = p.least_alpha = 0.0;
  p.pdf = SINGULAR_PDF;
  p.throughput = vec3(1.0);
  p.absorption = vec3(0.0);
  p.marks = SEES_FILM | IS_SEEN | IS_COHERENT;
  p.kind = CAMERA_RAY;
  p.depths = ivec3(0);
  p.receiver = p.diffuse_depth = p.fog_depth = 0;
  return p;
}

uvec4 pack_history(Path p) {
  ivec4 depths = min(ivec4(p.depths, p.diffuse_depth), ivec4(DEEPEST_PATH)) << ivec4(0, 5, 10, 15);
  return uvec4(
      uint(p.marks | (p.kind << 9) | (p.receiver << 12) | (int(clamp01(p.least_alpha) * 4095.0 + 0.5) << 19)),
      uint(depths.x | depths.y | depths.z | depths.w | (min(p.fog_depth, DEEPEST_PATH) << 20)),
      pack_normal(p.normal), pack_absorption(p.absorption, 10));
}

layout(rgba32f) readonly uniform image2D origin_map;
layout(rgba32f) readonly uniform image2D direction_map;
layout(rgba32f) readonly uniform image2D throughput_map;
layout(rgba32ui) readonly uniform uimage2D history_map;

Path path_at(ivec2 pixel) {
  vec4 origin = imageLoad(origin_map, pixel);
  vec4 direction = imageLoad(direction_map, pixel);
  uvec4 history = imageLoad(history_map, pixel);
  ivec2 words = ivec2(history.xy & 0x7fffffffu);
  Path p;
  p.origin = origin.xyz;
  p.t = origin.w;
  p.direction = direction.xyz;
  p.pdf = direction.w;
  p.throughput = imageLoad(throughput_map, pixel).rgb;
  p.marks = words.x & 511;
  p.kind = min((words.x >> 9) & 7, TRANSMISSION_RAY);
  p.receiver = (words.x >> 12) & RECEIVER_CLASS_BITS;
  p.least_alpha = float(words.x >> 19) / 4095.0;
  p.depths = ivec3(words.y, words.y >> 5, words.y >> 10) & DEEPEST_PATH;
  p.diffuse_depth = (words.y >> 15) & DEEPEST_PATH;
  p.fog_depth = (words.y >> 20) & DEEPEST_PATH;
  p.normal = unpack_normal(history.z);
  p.absorption = unpack_absorption(history.w, 10);
  return p;
}

// As lights/choice.glsl takes it.
vec3 last_normal(Path p) {
  return has_mark(p, LEFT_ANY_SIDE) ? vec3(0.0) : p.normal;
}

// Which of a light's flags lets it light this ray.
int lighting_flag(Path p) {
  return has_mark(p, LEFT_FOG) ? LIGHTS_FOG : p.kind == DIFFUSE_RAY ? LIGHTS_DIFFUSE : p.kind == GLOSSY_RAY ? LIGHTS_GLOSSY : LIGHTS_TRANSMISSION;
}
