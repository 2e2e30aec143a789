// The environment's light in a material's wide lobes, were they white and nothing in the way.
#include "lib/environment.glsl"
#include "lib/gbuffer_layout.glsl"
#ifdef LOBES
#include "lobes/wide.glsl"
#endif

#define SHEEN_TAPS 6

vec3 wide_radiance(Material material, vec3 N, vec3 V) {
  vec3 light = irradiance(N);
#ifdef LOBES
  uvec4 records = material.records;
#ifdef ROUGH_DIFFUSE
  // What it sends back comes from the viewer's side.
  light = irradiance(N + 0.7 * STRONGEST_BACKSCATTER * fields_of(records, ROUGH_DIFFUSE_RECORD).x * (V - N * dot(N, V)));
#endif
  light *= lambert_share(records);
#endif
#ifdef TRANSLUCENT
  light += translucent_share(records) * irradiance(-N);
#endif
#ifdef SHEEN
  for (int i = 0; i < (max_of(sheen_share(records)) > 0.0 ? SHEEN_TAPS : 0); i++) {
    vec3 direction = cosine_direction(vec2(0.5, (float(i) + 0.5) / float(SHEEN_TAPS)));
    direction = sheen_direction(fields_of(records, SHEEN_RECORD).w, N, V, direction);
    light += sheen_share(records) * environment_tile(to_octahedron(direction), 4) / float(SHEEN_TAPS);
  }
#endif
#ifdef TOON
  Toon toon = toon_of(records, N, V);
  light += toon.share * toon_albedo(toon) * prefiltered_radiance(toon.axis, min(0.7 * sqrt(toon.size + 0.5 * toon.fade), 1.0));
#endif
#ifdef HAIR
  Hair hair = hair_of(records);
  light += (hair.r + hair.trt) * irradiance(reflect(V, hair.tangent)) + hair.tt * environment_tile(to_octahedron(-V), 5);
#endif
  return light;
}
