// The wide lobes, for a diffuse colour of 1: Lambert's on both sides, and those of lobes/wide.glsl.
#include "lib/common.glsl"
#ifdef LOBES
#include "lobes/wide.glsl"
#include "lobes/subsurface.glsl"
#endif

struct WideLobes {
  vec3 N;
  uvec4 records;
  vec3 lambert;  // on the near side. What goes under the surface is left out
  vec3 translucent;
  vec4 chances;  // of the cosine, sheen, toon and hair
  vec4 hair_chances;  // of the band on a strand's near side, that on its far side, and of any direction
  bool has_shaped;  // sheen, toon and what a rough diffuse lobe adds
  float blur;  // hair responds to a ray as to all the directions within this angle
};

WideLobes wide_lobes(uvec4 records, vec3 N) {
  WideLobes w;
  w.N = N;
  w.records = records;
  w.lambert = vec3(1.0);
  w.translucent = vec3(0.0);
  w.chances = w.hair_chances = vec4(1.0, 0.0, 0.0, 0.0);
  w.has_shaped = true;
  w.blur = 0.0;
#ifdef LOBES
  w.lambert = max(lambert_share(records) - subsurface_share(records), 0.0);
  w.translucent = translucent_share(records);
  w.chances = vec4(mean_of(w.lambert + w.translucent), mean_of(sheen_share(records)), fields_of(records, TOON_RECORD).x, 0.0);
#endif
#ifdef HAIR
  Hair hair = hair_of(records);
  w.chances.w = hair.share;
  // The bands end before the lobes do.
  w.hair_chances = vec4(mean_of(hair.r + hair.trt), mean_of(hair.tt), 0.1 * hair.share, 0.0);
  w.hair_chances /= max(dot(w.hair_chances, vec4(1.0)), 1e-12);
#endif
  return w;
}

float wide_weight(WideLobes w) {
  return dot(w.chances, vec4(1.0));
}

float far_chance(WideLobes w) {
  return mean_of(w.translucent) / max(w.chances.x, 1e-12);
}

// The BSDF times the cosine, and the pdf.
vec4 evaluate_wide(WideLobes w, vec3 V, vec3 L) {
  float NoL = dot(w.N, L);
  vec3 value = (NoL > 0.0 ? w.lambert : w.translucent) * abs(NoL) / PI;
  vec4 pdfs = vec4((NoL > 0.0 ? 1.0 - far_chance(w) : far_chance(w)) * abs(NoL) / PI, 0.0, 0.0, 0.0);
#ifdef SHAPED
  value = w.has_shaped ? max(value + shaped_response(w.records, w.N, V, L, 0.0), 0.0) : value;
#endif
#ifdef SHEEN
  pdfs.y = sheen_response(fields_of(w.records, SHEEN_RECORD).w, w.N, V, L);
#endif
#ifdef TOON
  pdfs.z = toon_pdf(toon_of(w.records, w.N, V), L);
#endif
#ifdef HAIR
  Hair hair = hair_of(w.records);
  vec3 N = hair_normal(hair, V);
  value += hair.share > 0.0 ? hair_response(hair, V, L, w.blur) : vec3(0.0);
  vec2 bands = vec2(hair_pdf(hair, hair_band(hair, false), N, V, L), hair_pdf(hair, hair_band(hair, true), -N, V, L));
  pdfs.w = dot(w.hair_chances.xyz, vec3(bands, 0.25 / PI));
#endif
  return vec4(value, dot(pdfs, w.chances) / max(wide_weight(w), 1e-12));
}

vec3 sample_wide(WideLobes w, vec3 V, vec2 random) {
  int lobe = 0;
  bool is_far = false;
#ifdef LOBES
  float number = random.x;
  lobe = chosen_of(number, w.chances);
  is_far = is_chosen(number, lobe == 0 ? far_chance(w) : 0.0);
  random.x = number;
#endif
  vec3 L = basis_about(w.N) * cosine_direction(random) * (is_far ? -1.0 : 1.0);
#ifdef SHEEN
  L = lobe == 1 ? sheen_direction(fields_of(w.records, SHEEN_RECORD).w, w.N, V, cosine_direction(random)) : L;
#endif
#ifdef TOON
  L = lobe == 2 ? toon_direction(toon_of(w.records, w.N, V), random) : L;
#endif
#ifdef HAIR
  Hair hair = hair_of(w.records);
  int side = chosen_of(number, w.hair_chances);
  random.x = number;
  vec3 banded = hair_direction(hair, hair_band(hair, side == 1), hair_normal(hair, V) * (side == 1 ? -1.0 : 1.0), V, random);
  L = lobe != 3 ? L : side < 2 ? banded : in_cone(V, 2.0, random);
#endif
  return L;
}
