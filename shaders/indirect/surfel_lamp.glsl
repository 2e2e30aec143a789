// One lamp's light on each surfel. A ray finds its shadow, since shadow maps cover only what the camera sees.
#include "indirect/surfels.glsl"
#include "indirect/cascade_trace.glsl"
#include "lamps/unshadowed.glsl"
#ifdef GLASS_QUERY
#include "rays/cutouts.glsl"
#endif

layout(rgba32f) readonly uniform image2D start_map;
uniform vec3 u_intensity;
uniform float u_casts_shadow;
out vec4 out_light;

bool sees_lamp(Place start, vec2 noise) {
  vec2 disc = on_circle(noise.x) * sqrt(noise.y);
#ifdef SUN
  return trace(start, normalize(u_axes * vec3(disc * u_radius, 1.0)), STOPS_SHADOW, UNLIMITED).surfel == NO_SURFEL;
#else
  vec3 target = u_position;
#ifdef AREA
  target += u_axes * vec3((u_is_round > 0.5 ? disc : 2.0 * noise - 1.0) * u_half_size, 0.0);
#endif
  vec3 span = target - in_cache_space(start);
  Hit hit = trace(start, unit_or(span, u_axes[2]), STOPS_SHADOW, length(span));
  // A ceiling's blocked face can stand in front of a lamp that hangs just under it.
  vec3 lamp = in_cells(target, hit.place.cascade);
  return hit.surfel == NO_SURFEL || (distance(lamp, hit.place.point) < 3.0 && height_over(hit.surfel, lamp) > -0.02);
#endif
}

vec3 through_glass(vec3 point, bool is_wanted) {
#ifdef GLASS_QUERY
#ifdef SUN
  Ray ray = make_ray(point, u_axes[2], is_wanted ? ENDLESS : 0.0, SHADOW_RAY);
#else
  Ray ray = make_ray(point, unit_or(u_position - point, u_axes[2]), is_wanted ? distance(u_position, point) : 0.0, SHADOW_RAY);
#endif
  ray.required_flags = ALL_GLASS_BIT;
  // What glass turns aside still lights the surfaces nearby.
  return transmittance_along(ray, ANY_DEFLECTION);
#else
  return vec3(1.0);
#endif
}

void main() {
  Surfel s = own_surfel();
  vec2 noise = surfel_noise(s);
  float light = unshadowed_light(in_cache_space(s.place), s.normal, s.normal, 1.0, noise).diffuse;
#ifndef SUN
  // However near the lamp, a surfel catches no more than half of its light.
  light = min(light, 2.0 / squared(cell_size(s.place.cascade)));
#endif
  Place start = s.place;
  start.point = imageLoad(start_map, ivec2(gl_FragCoord.xy)).xyz;
  start.cascade = light > 0.0 && u_casts_shadow > 0.5 ? start.cascade : u_cascades;
  bool is_seen = sees_lamp(start, noise);
  vec3 tint = through_glass(in_cache_space(s.place), is_seen && start.cascade < u_cascades);
  out_light = vec4(is_seen ? sanitized(light * tint * u_intensity, 1e20) : vec3(0.0), 0.0);
}
