// The share of a lamp's light that comes through glass and partial alpha. The shadow map is that of those alone.
#include "lamps/source.glsl"

uniform sampler2D transmittance_map;  // the tint, and the share that is not deflected
out vec4 out_tint;  // alpha marks a penumbra

#define SEARCH_TAPS 6
#define FILTER_TAPS 8

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec3 offset = surface_point(pixel).offset;
  uvec4 surface = surface_under_lamp(pixel, offset);
  ShadowReceiver r = shadow_receiver(offset, unpack_geometric_normal(surface.z), unpack_normal(surface.x));
  vec2 noise = fract(tiled_noise(pixel + u_frame_offset) + u_sequence);
  vec2 direction = on_circle(noise.x);
#ifdef SUN
  float radius = penumbra_radius(r, max(r.depth, 0.0));
#else
  float radius = penumbra_radius(r, r.widest_gap);
#endif
  vec2 found = vec2(0.0);
  for (int i = 0; i < (radius > r.texel ? SEARCH_TAPS : 0); i++) {
    found += blockers_at(r, direction * radius * max(float(i) - noise.y, 0.0) / float(SEARCH_TAPS - 1));
    direction = turned(direction, GOLDEN_TURN);
  }
  radius = found.x > 0.0 ? penumbra_of(r, found) : radius;
  int taps = radius > r.texel ? FILTER_TAPS : 1;
  // The map has summed this glass too, which must not cost it its highlights behind a window.
  bool deflects = !is_glass(surface, unpack_material(imageLoad(material_map, pixel)));
  vec3 total = vec3(0.0);
  vec2 range = vec2(1.0, 0.0);
  int tap_number = 0;
  do {
    Tap tap = tap_at(r, direction * (taps > 1 ? radius : 0.0) * sqrt((float(tap_number) + noise.y) / float(taps)));
    float drawn = dot(tap.texels.weights, vec4(lessThan(tap.texels.depths, vec4(2.0 * u_depth_range))));
    vec4 passing = textureLod(transmittance_map, tap.texels.place, 0.0);
    vec3 tint = mix(vec3(1.0), passing.rgb * (deflects ? passing.a : 1.0), blockers(tap).x / max(drawn, 1e-6));
    total += tint;
    range = vec2(min(range.x, mean_of(tint)), max(range.y, mean_of(tint)));
    direction = turned(direction, GOLDEN_TURN);
  } while (++tap_number < taps);
  out_tint = vec4(total / float(taps), float(range.y - range.x > 0.02));
}
