// The light that each froxel scatters from one lamp toward the eye.
#include "volumes/froxel_points.glsl"
#include "bsdf/phase.glsl"
#include "lamps/points.glsl"
#include "lamps/unshadowed.glsl"
#ifdef SHADOW
#ifdef SUN
#include "lamps/shadow_cascades.glsl"
#else
#include "lamps/shadow_faces.glsl"
#endif
#endif

uniform vec3 u_intensity;
uniform int u_points;
uniform float u_shift;  // of those points, for each part of a large lamp
out vec4 out_source;

#define STEPS 10

void main() {
  Froxel f = own_froxel();
  vec4 scattering = imageLoad(froxel_scattering_map, ivec2(gl_FragCoord.xy));
  float g = anisotropy_of(scattering);
  float total = 0.0;
  for (int i = 0; i < (max_of(scattering.rgb) > 0.0 ? u_points : 0); i++) {
    vec3 offset = point_in(f, (float(i) + fract(f.jitter + u_shift)) / float(u_points));
    vec3 L = toward_lamp(offset);
    float light = PI * unshadowed_light(offset, L, L, 1.0, vec3(0.0), vec2(f.jitter)).diffuse;
#ifndef SUN
    // A point that happens to lie right by the lamp must not stand for its whole froxel.
    float range_squared = dot(u_position - offset, u_position - offset) + squared(u_radius);
    light *= range_squared / (range_squared + squared(0.25 * f.width) + squared(0.1 * (f.far - f.near) / float(u_points)));
#endif
#ifdef SHADOW
    ShadowReceiver receiver = shadow_receiver(offset, L, L);
    float blocked = blockers(tap_at(receiver, vec2(0.0))).x;
#ifdef SUN
    blocked *= float(max(abs(receiver.place.x), abs(receiver.place.y)) < 1.0);  // the last map holds every caster
#endif
    light *= 1.0 - blocked;
#endif
    total += light * henyey_greenstein(dot(L, normalize(f.stride)), g);
  }
  vec3 middle = point_in(f, fract(0.125 + 3.0 * (f.jitter - 0.125)));
  LampPoint centre = lamp_point(middle, 0, 1, vec2(0.5));
  vec3 left = media_transmittance(middle, toward_lamp(middle), total > 0.0 ? lamp_reach(centre) : 0.0, STEPS, f.jitter);
  out_source = vec4(sanitized(scattering.rgb * left * u_intensity * total / float(u_points), 1e20), 0.0);
}
