// One level of an edge-avoiding a-trous filter over the probes (Dammertz et al. 2010). A neighbour counts if it lies on
// the same surface, and noise explains how its light differs (Schied et al. 2017).
#include "indirect/probe_read.glsl"

uniform int u_step;
uniform float u_tolerance;  // a difference is noise up to this many times its variance
out uvec4 out_surface;
out uvec4 out_diffuse;
out uvec4 out_glossy;

// At the wider steps, neighbours share some of their rays, so their mean has this much more variance.
#define CORRELATION 1.5
#define SLOPE_TOLERANCE 0.7  // on the variance of a bend
#define FAINTEST_FINE_DETAIL 0.015  // as a share of the light

struct Tap {
  float weight;
  vec3 gradient;
  LobeLight diffuse;
  LobeLight glossy;
};

struct Mean {
  LobeLight light;
  float weight;
};

Tap tap_at(ivec2 wanted, ProbeSurface own, vec3 offset) {
  ivec2 probe = clamp(wanted, ivec2(0), u_probe_count - 1);
  ProbeSurface other = unpack_probe_surface(imageLoad(probe_surface_map, probe));
  float width = block_width(max(own.depth, 1e-20)) * (0.5 + 0.25 * float(u_step));
  Tap tap;
  tap.weight = all(equal(probe, wanted)) ? likeness(probe_offset(probe, other) - offset, own.normal, width, other) : 0.0;
  tap.gradient = other.gradient;
  tap.diffuse = unpack_lobe_light(imageLoad(probe_diffuse_map, probe));
  tap.glossy = unpack_lobe_light(imageLoad(probe_glossy_map, probe));
  return tap;
}

float agreement(vec3 difference, float variance) {
  return clamp01(2.0 - mean_of(difference * difference) / (u_tolerance * variance + 1e-36));
}

void add(inout Mean mean, LobeLight light, float weight) {
  light.variance *= weight;
  mean.light = weighted_light(1.0, mean.light, weight, light);
  mean.weight += weight;
}

// Of the difference, were both alike. Noise grows with the light, so a far brighter probe must not excuse its
// difference by its own noise, unless it may be a single lucky one.
float pair_variance(LobeLight own, LobeLight other, vec3 middle, vec3 difference) {
  vec2 levels = max(vec2(mean_of(middle), mean_of(middle + difference)), 1e-30);
  vec2 shares = min(levels.x, levels.y) / levels;
  vec2 variances = vec2(own.variance, other.variance) * max(shares * shares, 1.0 / float(u_step * u_step));
  return 2.0 * max(variances.x, variances.y) + (u_step <= 2 ? squared(FAINTEST_FINE_DETAIL * levels.x) : 0.0);
}

// Two opposite neighbours count on an even slope too, however steep it is. Gives their weights.
vec2 add_pair(inout Mean mean, LobeLight own, LobeLight a, LobeLight b, vec2 weights, float open_light) {
  vec3 middle = radiance_of(own, open_light);
  vec3 to_a = radiance_of(a, open_light) - middle;
  vec3 to_b = radiance_of(b, open_light) - middle;
  vec2 variances = vec2(pair_variance(own, a, middle, to_a), pair_variance(own, b, middle, to_b));
  float on_slope = min(weights.x, weights.y) * agreement(to_a + to_b, SLOPE_TOLERANCE * (variances.x + variances.y));
  weights = max(weights * vec2(agreement(to_a, variances.x), agreement(to_b, variances.y)), on_slope);
  add(mean, a, weights.x);
  add(mean, b, weights.y);
  return weights;
}

uvec4 packed_mean(Mean mean) {
  mean.light.variance *= mix(u_step > 2 ? CORRELATION : 1.0, 1.0, 1.0 / mean.weight) / mean.weight;
  return pack_lobe_light(scaled_light(1.0 / mean.weight, mean.light));
}

void main() {
  ivec2 centre = ivec2(gl_FragCoord.xy);
  ProbeSurface own = unpack_probe_surface(imageLoad(probe_surface_map, centre));
  vec3 offset = probe_offset(centre, own);
  LobeLight own_diffuse = unpack_lobe_light(imageLoad(probe_diffuse_map, centre));
  LobeLight own_glossy = unpack_lobe_light(imageLoad(probe_glossy_map, centre));
  Mean diffuse;
  Mean glossy;
  diffuse.light = own_diffuse;
  glossy.light = own_glossy;
  diffuse.weight = glossy.weight = 1.0;
  // A gradient is relative to its probe's light.
  vec4 gradient = vec4(own.gradient, 1.0) * max(mean_of(radiance_of(own_diffuse, own.open_light.x)), 1e-30);
  int i = 0;
  do {
    ivec2 side = i < 3 ? ivec2(i - 1, 1) : ivec2(1, 0);
    Tap a = tap_at(centre + side * u_step, own, offset);
    Tap b = tap_at(centre - side * u_step, own, offset);
    vec2 weights = vec2(a.weight, b.weight) * (own.depth == 0.0 ? 0.0 : (i & 1) == 0 ? 0.25 : 0.5);
    add_pair(glossy, own_glossy, a.glossy, b.glossy, weights, own.open_light.y);
    weights = add_pair(diffuse, own_diffuse, a.diffuse, b.diffuse, weights, own.open_light.x);
    gradient += vec4(a.gradient, 1.0) * weights.x * max(mean_of(radiance_of(a.diffuse, own.open_light.x)), 0.0);
    gradient += vec4(b.gradient, 1.0) * weights.y * max(mean_of(radiance_of(b.diffuse, own.open_light.x)), 0.0);
  } while (++i < 4);
  own.gradient = gradient.xyz / gradient.w;
  out_surface = pack_probe_surface(own);
  out_diffuse = packed_mean(diffuse);
  out_glossy = packed_mean(glossy);
}
