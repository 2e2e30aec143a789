// A lamp's light in the wide lobes that are not Lambert's. A sum over its points gives their ratio to Lambert's.
#include "lamps/points.glsl"
#include "lobes/wide.glsl"

#define HAIR_POINTS 6

// Per unit of the light in Lambert's lobe.
vec3 shaped_gain(uvec4 records, vec3 offset, vec3 N, vec3 V, vec2 shift) {
  vec3 shaped = vec3(0.0);
  float lambert = 1e-12;
#ifdef SHAPED
  bool is_shaped = (record_of(records, SHEEN_RECORD) | record_of(records, ROUGH_DIFFUSE_RECORD) | record_of(records, TOON_RECORD)) != 0u;
  int count = !is_shaped ? 0 : lamp_angle(offset) < 0.05 ? 4 : MOST_LAMP_POINTS;
  for (int i = 0; i < count; i++) {
    LampPoint p = lamp_point(offset, i, count, shift);
    // Where the lamp sets, its last sliver may lie between the points.
    vec3 L = normalize(p.L + N * max(1e-3 - dot(N, p.L), 0.0));
    float weight = p.weight * clamp(0.5 + dot(N, p.L) / (p.blur + 1e-6), 1e-4, 1.0);
    shaped += weight * shaped_response(records, N, V, L, p.blur);
    lambert += weight * dot(N, L) / PI;
  }
#endif
  return shaped / lambert;
}

#ifdef HAIR
// Per unit of the light in a Lambert's lobe that faces the lamp.
vec3 hair_gain(uvec4 records, vec3 offset, vec3 V, vec2 shift) {
  Hair hair = hair_of(records);
  vec3 total = vec3(0.0);
  float lambert = 1e-12;
  int count = hair.share == 0.0 ? 0 : lamp_angle(offset) < 0.05 ? 1 : HAIR_POINTS;
  for (int i = 0; i < count; i++) {
    LampPoint p = lamp_point(offset, i, count, shift);
    total += p.weight * hair_response(hair, V, p.L, p.blur);
    lambert += p.weight * max(dot(toward_lamp(offset), p.L), 0.0) / PI;
  }
  return total / lambert;
}
#endif
