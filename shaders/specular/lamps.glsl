// The lamps themselves, as a ray sees them. Each is blurred by the ray's cone, and keeps its energy.
#include "specular/clamping.glsl"

// A row for each lamp: its place and kind; then three axes, with two sizes and the edge of its beam; its intensity
// and the beam's blend; and whether glossy and transmission rays see it.
layout(rgba32f) readonly uniform image2D lamp_map;
uniform int u_suns;  // which come first
uniform int u_lamps;
uniform vec3 u_lamp_shift;  // from the table's origin to the eye

// A cone only ever widens here, but a lens narrows it again. Past this, a glint would become a blot.
#define WIDEST_SPREAD 0.03

// The share of a stretch, `blur` to each side of x, that lies within `size` of 0. It is over that size.
vec2 overlap_per_size(vec2 x, vec2 size, float blur) {
  return clamp((size + blur - abs(x)) / (2.0 * min(size, blur)), 0.0, 1.0) / max(size, blur);
}

// Over its area, for a disc of radius 1.
float disc_coverage(float away, float blur) {
  float radius = length(vec2(1.0, blur));
  float edge = max(blur / radius, 1e-3);
  return clamp01((radius + edge * radius - away) / (2.0 * edge * radius)) / (PI * squared(radius) * (1.0 + squared(edge) / 3.0));
}

vec3 lamp_radiance(int lamp, Path path, float reach) {
  vec4 place = imageLoad(lamp_map, ivec2(0, lamp));
  vec4 x = imageLoad(lamp_map, ivec2(1, lamp));
  vec4 y = imageLoad(lamp_map, ivec2(2, lamp));
  vec4 z = imageLoad(lamp_map, ivec2(3, lamp));
  vec4 intensity = imageLoad(lamp_map, ivec2(4, lamp));
  vec2 lobes = imageLoad(lamp_map, ivec2(5, lamp)).xy;
  int kind = int(place.w);
  bool is_flat = kind == RECTANGLE_LAMP || kind == DISC_LAMP;
  float cosine = dot(path.direction, z.xyz);
  vec3 span = kind == DISTANT_LAMP ? z.xyz : place.xyz - u_lamp_shift - path.origin;
  float t = is_flat ? dot(span, z.xyz) / max(cosine, 1e-6) : dot(span, path.direction);
  vec3 aside = path.direction * t - span;
  float blur = 0.5 * ((kind == DISTANT_LAMP ? 0.0 : path.width) + abs(t) * (min(path.spread, WIDEST_SPREAD) + 2.0 * squared(path.roughness))) + 1e-12;
  vec2 size = max(vec2(x.w, y.w), 1e-3 * blur);
  vec2 across = is_flat ? vec2(dot(aside, x.xyz), dot(aside, y.xyz)) : vec2(length(aside), 0.0);
  vec2 overlap = overlap_per_size(across, size, blur);
  float density = kind == RECTANGLE_LAMP ? 0.25 * overlap.x * overlap.y :
                  disc_coverage(length(across / size), blur / min(size.x, size.y)) / (size.x * size.y);
  float beam = smoothstep(0.0, 1.0, (cosine - z.w) / intensity.w);
  bool is_met = t > 0.0 && (kind == DISTANT_LAMP ? reach >= ENDLESS : t < reach);
  // As in Cycles, a smooth surface does not show a lamp of no size.
  bool is_seen = (path.kind == GLOSSY_RAY ? lobes.x : lobes.y) > 0.0 && x.w + path.roughness > 0.0 &&
                 (kind != DISTANT_LAMP || (path.marks & SEES_FILM) == 0);
  vec2 unblurred = max(vec2(x.w, y.w), abs(t) * squared(path.roughness));
  vec3 radiance = intensity.rgb * beam / max(unblurred.x * unblurred.y * (kind == RECTANGLE_LAMP ? 4.0 : PI), 1e-30);
  return is_met && is_seen ? intensity.rgb * density * beam * clamping(path, radiance) : vec3(0.0);
}

// Of the lamps in a range of rows.
vec3 lamps_along(Path path, float reach, int first, int end) {
  vec3 total = vec3(0.0);
  int lamp = first;
  end = (path.marks & SEES_LAMPS) != 0 ? end : first;
  do {
    total += lamp < end ? lamp_radiance(min(lamp, max(u_lamps - 1, 0)), path, reach) : vec3(0.0);
  } while (++lamp < end);
  return total * path.throughput;
}
