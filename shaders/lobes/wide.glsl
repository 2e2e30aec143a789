// A material's diffuse colour is the sum of all its wide lobes. Records give the shares that are not Lambert's.
#include "lobes/records.glsl"
#ifdef SHEEN
#include "lobes/sheen.glsl"
#endif
#ifdef ROUGH_DIFFUSE
#include "lobes/rough_diffuse.glsl"
#endif
#ifdef TOON
#include "lobes/toon.glsl"
#endif
#ifdef HAIR
#include "lobes/hair.glsl"
#endif

vec3 translucent_share(uvec4 records) {
#ifdef TRANSLUCENT
  return fields_of(records, TRANSLUCENT_RECORD).rgb;
#else
  return vec3(0.0);
#endif
}

vec3 sheen_share(uvec4 records) {
  vec3 root = fields_of(records, SHEEN_RECORD).rgb;
  return root * root;
}

// On the near side, subsurface included.
vec3 lambert_share(uvec4 records) {
  vec3 share = 1.0 - translucent_share(records);
#ifdef SHEEN
  share -= sheen_share(records);
#endif
#ifdef TOON
  share -= fields_of(records, TOON_RECORD).x;
#endif
#ifdef HAIR
  share -= hair_share(records);
#endif
  return max(share, 0.0);
}

// What sheen, a rough diffuse lobe and toon add to Lambert's share: their BRDF times the cosine.
// L stands for the directions within `blur` radians.
vec3 shaped_response(uvec4 records, vec3 N, vec3 V, vec3 L, float blur) {
  vec3 response = vec3(0.0);
#ifdef SHEEN
  response += sheen_share(records) * sheen_response(fields_of(records, SHEEN_RECORD).w, N, V, L);
#endif
#ifdef ROUGH_DIFFUSE
  vec4 rough = fields_of(records, ROUGH_DIFFUSE_RECORD);
  float NoL = max(dot(N, L), 0.0);
  response += STRONGEST_BACKSCATTER * rough.x * (backscatter_term(N, V, L) - mean_backscatter_term(dot(N, V))) * NoL / PI;
  response += lambert_share(records) * (rough.y > 0.0 ? tilted_cosine(1.0 - rough.y, rough.z, N, L) - NoL : 0.0) / PI;
#endif
#ifdef TOON
  Toon toon = toon_of(records, N, V);
  response += toon.share * toon_response(toon, N, L, blur);
#endif
  return response;
}
