// A strand, averaged over its width: light is reflected (R), passes through (TT), or is reflected inside (TRT).
// The lobes are those of Chiang et al. 2016, or Cauchy's for the Hair BSDF. nodes/hair.glsl finds their colours.
#include "lib/dielectric.glsl"
#include "lobes/records.glsl"

#define STEEPEST_CUTICLE 0.5  // in radians

struct Hair {
  float share;  // of the wide lobes
  vec3 tangent;
  vec3 r;  // shares of them too
  vec3 tt;
  vec3 trt;
  vec2 r_roughness;  // along the strand, and around it
  vec2 tt_roughness;
  float tilt;
  float ior;
  bool is_cauchy;
};

float hair_share(uvec4 records) {
  return float(int(record_of(records, HAIR_RECORD) >> 21u)) / 127.0;
}

Hair hair_of(uvec4 records) {
  uint record = record_of(records, HAIR_RECORD);
  vec4 r = fields_of(records, HAIR_R_RECORD);
  vec4 tt = fields_of(records, HAIR_TT_RECORD);
  vec4 shape = fields_of(records, HAIR_SHAPE_RECORD);
  Hair hair;
  hair.share = hair_share(records);
  hair.tangent = unpack_axis(record, 10);
  hair.is_cauchy = ((record >> 20u) & 1u) != 0u;
  hair.r = r.rgb * r.rgb;
  hair.tt = tt.rgb * tt.rgb;
  hair.trt = hair.is_cauchy ? vec3(0.0) : max(hair.share - hair.r - hair.tt, 0.0);
  hair.r_roughness = max(vec2(shape.x, r.w), 0.01);
  hair.tt_roughness = max(shape.yz, 0.01);
  hair.tilt = (2.0 * shape.w - 1.0) * abs(2.0 * shape.w - 1.0) * STEEPEST_CUTICLE;
  hair.ior = 1.01 + 2.0 * tt.w;
  return hair;
}

// The normal of a flat strand that faces V.
vec3 hair_normal(Hair hair, vec3 V) {
  return unit_or(V - hair.tangent * dot(V, hair.tangent), V);
}

float along_variance(float roughness) {
  return squared(0.726 * roughness + 0.812 * squared(roughness) + 3.7 * pow(roughness, 20.0));
}

float around_scale(float roughness) {
  return 0.626657 * (0.265 * roughness + 1.194 * squared(roughness) + 5.372 * pow(roughness, 22.0));
}

// d'Eon et al. 2011, with the Bessel function of Olivares et al. 2018. Both angles are from the normal plane.
float along_lobe(float light, float view, float variance) {
  float x = abs(cos(light) * cos(view)) / variance;
  float bessel = 0.5 * (1.0 + exp(-2.0 * x)) * (1.0 + 0.24273 * x * x) / ((1.0 + 0.43023 * x * x) * sqrt(sqrt(1.0 + 0.25 * x * x)));
  return bessel * exp(min(x - (sin(light) * sin(view) + 1.0) / variance, 0.0)) / (variance * (1.0 - exp(-2.0 / variance)));
}

// Normalised between -limit and limit, as is the next.
float logistic(float x, float scale, float limit) {
  float e = exp(-abs(x) / scale);
  return e / (scale * squared(1.0 + e)) * (1.0 + exp(-limit / scale)) / (1.0 - exp(-limit / scale));
}

float cauchy(float x, float scale, float limit) {
  return scale / ((x * x + scale * scale) * 2.0 * atan(limit / scale));
}

// The index of refraction in the strand's cross-section.
float projected_ior(float ior, float cosine) {
  return sqrt(squared(ior) - 1.0 + squared(cosine)) / max(cosine, 0.01);
}

// Where a strand of four equal strips has their middles, from its axis.
#define STRAND_STRIPS vec4(0.125, 0.375, 0.625, 0.875)

vec3 chiang_response(Hair hair, float light, float view, float around, float blur) {
  float wide = 0.5 * squared(blur);
  float variance = along_variance(hair.tt_roughness.x);
  vec4 outside = asin(STRAND_STRIPS);
  vec4 inside = asin(STRAND_STRIPS / projected_ior(hair.ior, cos(view)));
  // Each strip turns the light by its own angle, which widens the lobe. 0.55 scales a deviation to a logistic's.
  vec2 turns = 0.55 * 0.5 * vec2(length(2.0 * (outside - inside)), length(4.0 * inside - 2.0 * outside));
  vec2 scales = sqrt(turns * turns + squared(around_scale(hair.tt_roughness.y)) + 0.3 * wide);
  float mean_fresnel = 0.0;
  for (int i = 0; i < 4; i++) {
    mean_fresnel += 0.25 * fresnel_dielectric(cos(view) * cos(outside[i]), hair.ior);
  }
  float smooth_r = 0.25 * cos(0.5 * around) * fresnel_dielectric(cos(view) * cos(0.5 * around), hair.ior) / mean_fresnel;
  float r = mix(smooth_r, 1.0 / TAU, clamp01(around_scale(hair.r_roughness.y)));
  return hair.r * r * along_lobe(light, view - 2.0 * hair.tilt, along_variance(hair.r_roughness.x) + wide) +
         hair.tt * logistic(PI - around, scales.x, PI) * along_lobe(light, view + hair.tilt, 0.25 * variance + wide) +
         hair.trt * logistic(around, scales.y, PI) * along_lobe(light, view + 4.0 * hair.tilt, 4.0 * variance + wide);
}

float cauchy_along(float light, float view, float tilt, float scale) {
  float middle = 0.5 * view + tilt;
  float all_light = atan((middle + 0.25 * PI) / scale) - atan((middle - 0.25 * PI) / scale);
  return scale / (2.0 * (squared(middle + 0.5 * light) + squared(scale)) * all_light * max(cos(light), 0.02));
}

vec3 cauchy_response(Hair hair, float light, float view, float around, float blur) {
  vec3 scales = sqrt(vec3(squared(hair.r_roughness.x), hair.tt_roughness * hair.tt_roughness) + 0.1 * squared(blur));
  float spread = max(hair.r_roughness.y, 0.3 * blur);
  vec3 r = hair.r * cauchy_along(light, view, hair.tilt, scales.x) * 0.25 * cos(0.5 * min(around / spread, PI)) / spread;
  vec3 tt = hair.tt * cauchy_along(light, view, hair.tilt, scales.y) * cauchy(PI - around, scales.z, 0.5 * PI);
  return around < 0.5 * PI ? r : tt;
}

// The BSDF times the cosine. L stands for the directions within `blur` radians.
vec3 hair_response(Hair hair, vec3 V, vec3 L, float blur) {
  float light = asin(clamp(dot(L, hair.tangent), -1.0, 1.0));
  float view = asin(clamp(dot(V, hair.tangent), -1.0, 1.0));
  float around = acos(clamp(dot(hair_normal(hair, V), hair_normal(hair, L)), -1.0, 1.0));
  return max(hair.is_cauchy ? cauchy_response(hair, light, view, around, blur) : chiang_response(hair, light, view, around, blur), 0.0);
}

// Rays follow a band about the cone of mirror directions, on the near or the far side of the strand.
// These are its logistics' scales: of the sine along the strand, and of the angle around it.
vec2 hair_band(Hair hair, bool is_far) {
  float deviation = hair.is_cauchy ? 4.0 * max(hair.r_roughness.x, hair.tt_roughness.x) : sqrt(along_variance(hair.tt_roughness.x));
  return is_far ? vec2(0.05 + 0.35 * deviation, 0.5) : vec2(0.08 + 0.8 * deviation, 1.0);
}

// N is the strand's normal on the side that the ray leaves by. Past its ends, the band is folded back.
vec3 hair_direction(Hair hair, vec2 band, vec3 N, vec3 V, vec2 random) {
  vec2 lowest = 1.0 / (1.0 + exp(vec2(1.0, 0.5 * PI) / band));
  vec2 chance = mix(lowest, 1.0 - lowest, clamp(random, 1e-4, 0.9999));
  vec2 away = band * log(chance / (1.0 - chance));
  float sine = away.x - dot(V, hair.tangent);
  sine = abs(sine) > 1.0 ? 2.0 * sign(sine) - sine : sine;
  return hair.tangent * sine + (N * cos(away.y) + cross(hair.tangent, N) * sin(away.y)) * sqrt(clamp01(1.0 - squared(sine)));
}

float hair_pdf(Hair hair, vec2 band, vec3 N, vec3 V, vec3 L) {
  float sine = dot(L, hair.tangent);
  vec3 away = vec3(sine, 2.0 - sine, -2.0 - sine) + dot(V, hair.tangent);
  vec3 along = vec3(logistic(away.x, band.x, 1.0), logistic(away.y, band.x, 1.0), logistic(away.z, band.x, 1.0));
  float cosine = dot(N, hair_normal(hair, L));
  return dot(along, step(abs(away), vec3(1.0))) * step(0.0, cosine) * logistic(acos(clamp01(cosine)), band.y, 0.5 * PI);
}
