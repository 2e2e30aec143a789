// Turns the sums of a node tree's rarer lobes into records. The least important come first.
#include "lobes/anisotropy.glsl"
#include "lobes/hair.glsl"
#include "lobes/rough_diffuse.glsl"
#include "lobes/subsurface.glsl"

#define FAINTEST_SHARE 0.004

void add_hair_records(inout uvec4 records, LobeSums sums, vec3 diffuse) {
  vec3 weights = vec3(mean_of(sums.hair_r), mean_of(sums.hair_tt + sums.hair_trt), mean_of(sums.hair_r + sums.hair_tt + sums.hair_trt));
  float share = clamp01(weights.z / mean_of(diffuse));
  bool is_present = share > FAINTEST_SHARE;
  weights = max(weights, 1e-12);
  vec4 roughness = sums.hair_roughness / weights.xxyy;
  vec3 fibre = sums.hair_fibre / weights.z;
  float tilt = 0.5 + 0.5 * sign(fibre.x) * sqrt(abs(fibre.x) / STEEPEST_CUTICLE);
  add_record(records, HAIR_SHAPE_RECORD, pack_fields(vec4(roughness.xzw, tilt)), is_present);
  add_record(records, HAIR_TT_RECORD, pack_fields(vec4(sqrt(sums.hair_tt / diffuse), 0.5 * (fibre.y - 1.01))), is_present);
  add_record(records, HAIR_R_RECORD, pack_fields(vec4(sqrt(sums.hair_r / diffuse), roughness.y)), is_present);
  add_record(records, HAIR_RECORD, pack_axis(sums.hair_tangent, 10) | (uint(fibre.z > 0.5) << 20u) | pack_fields(vec4(0.0, 0.0, 0.0, share)), is_present);
}

uvec4 records_of(Surface s) {
  LobeSums sums = s.lobes;
  vec3 diffuse = max(s.diffuse, 1e-12);
  float wide = mean_of(diffuse);
  uvec4 records = uvec4(0u);
#ifdef ROUGH_DIFFUSE
  vec3 rough = vec3(sums.backscatter / STRONGEST_BACKSCATTER, sums.tilt) / wide;
  // A slight tilt only dims Lambert's lobe.
  add_record(records, ROUGH_DIFFUSE_RECORD, pack_fields(vec4(rough, 0.0)), rough.x > FAINTEST_SHARE || rough.y > 0.05);
#endif
#ifdef COAT_NORMAL
  add_record(records, COAT_NORMAL_RECORD, pack_axis(sums.coat_normal, 14), s.coat > 0.0);
#endif
#ifdef SHEEN
  vec4 sheen = vec4(sqrt(sums.sheen / diffuse), sums.sheen_roughness / max(mean_of(sums.sheen), 1e-12));
  add_record(records, SHEEN_RECORD, pack_fields(sheen), max_of(sheen.rgb) > FAINTEST_SHARE);
#endif
#ifdef COAT_COLOR
  add_record(records, COAT_COLOR_RECORD, pack_fields(vec4(sqrt(sums.coat_color / max(max_of(sums.coat_color), 1e-12)), max(s.coat, 0.005))), s.coat > 0.0);
#endif
#ifdef ANISOTROPY
  float stretch = clamp01(length(sums.stretch) / (max(s.specular_weight, 1e-12) * MOST_STRETCH));
  add_record(records, ANISOTROPY_RECORD, pack_axis(sums.stretch, 10) | (uint(int(stretch * 255.0 + 0.5)) << 20u), stretch > FAINTEST_SHARE);
#endif
#ifdef SUBSURFACE
  vec3 path = (log2(max(sums.subsurface.xyz / max(sums.subsurface.w, 1e-12), 1e-12)) - SHORTEST_PATH) / PATH_OCTAVES;
  add_record(records, SUBSURFACE_RECORD, pack_fields(vec4(path, sums.subsurface.w / wide)), sums.subsurface.w > FAINTEST_SHARE * wide && max_of(path) > 0.0);
#endif
#ifdef TOON
  vec3 toon = sums.toon.yzw / max(sums.toon.x, 1e-12);
  add_record(records, TOON_RECORD, pack_fields(vec4(sums.toon.x / wide, sqrt(toon.xy), toon.z)), sums.toon.x > FAINTEST_SHARE * wide);
#endif
#ifdef TRANSLUCENT
  vec3 translucent = sums.translucent / diffuse;
  add_record(records, TRANSLUCENT_RECORD, pack_fields(vec4(translucent, 0.0)), max_of(translucent) > FAINTEST_SHARE);
#endif
#ifdef HAIR
  add_hair_records(records, sums, diffuse);
#endif
  return records;
}
