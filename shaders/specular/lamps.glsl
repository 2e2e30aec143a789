// The lamps themselves, as a ray sees them. Each is blurred by the ray's cone, and keeps its energy.
#include "lights/lamps.glsl"
#include "specular/clamping.glsl"

uniform int u_suns;  // which come first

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

vec3 lamp_radiance(int row, Path path, float reach) {
  Lamp lamp = lamp_from(row, path.origin);
  int kind = lamp.kind;
  float cosine = dot(path.direction, lamp.axes[2]);
  vec3 span = lamp.span;
  float t = is_flat(lamp) ? dot(span, lamp.axes[2]) / max(cosine, 1e-6) : dot(span, path.direction);
  vec3 aside = path.direction * t - span;
  float blur = 0.5 * ((kind == DISTANT_LAMP ? 0.0 : path.width) + abs(t) * (min(path.spread, WIDEST_SPREAD) + 2.0 * squared(path.roughness))) + 1e-12;
  vec2 size = max(lamp.size, 1e-3 * blur);
  vec2 across = is_flat(lamp) ? (aside * lamp.axes).xy : vec2(length(aside), 0.0);
  vec2 overlap = overlap_per_size(across, size, blur);
  float density = kind == RECTANGLE_LAMP ? 0.25 * overlap.x * overlap.y :
                  disc_coverage(length(across / size), blur / min(size.x, size.y)) / (size.x * size.y);
  float beam = is_flat(lamp) ? spread_factor(lamp, path.direction) : spot_factor(lamp, path.direction);
  vec3 intensity = lamp.intensity * lamp.mean_color;
  bool is_met = t > 0.0 && (kind == DISTANT_LAMP ? reach >= ENDLESS : t < reach);
  // As in Cycles, a smooth surface does not show a lamp of no size.
  bool is_seen = (lamp.flags & (path.kind == GLOSSY_RAY ? LIGHTS_GLOSSY : LIGHTS_TRANSMISSION)) != 0 && lamp.size.x + path.roughness > 0.0 &&
                 (kind != DISTANT_LAMP || (path.marks & SEES_FILM) == 0);
  vec2 unblurred = max(lamp.size, abs(t) * squared(path.roughness));
  vec3 radiance = intensity * beam / max(unblurred.x * unblurred.y * (kind == RECTANGLE_LAMP ? 4.0 : PI), 1e-30);
  return is_met && is_seen ? intensity * density * beam * clamping(path, radiance) : vec3(0.0);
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
