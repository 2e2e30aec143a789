// Traces each probe's rays. The draws add up in the targets.
// Declared first, since the last images may have to become samplers, which are slower in software.
layout(rgba32f) readonly uniform image2D radiance_map;  // of each cell
#include "indirect/light_sampling.glsl"
#include "indirect/probe_layout.glsl"
#include "lib/reflections.glsl"
#include "lobes/world_light.glsl"

uniform usampler2D probe_surface_map;
uniform ivec2 u_first_probe;
uniform vec2 u_frame_probes;
uniform ivec2 u_guide_tiles;
uniform int u_rays;
uniform int u_emitter_rays;
uniform vec2 u_sequence;
uniform float u_world_shadows;
uniform float u_reflections;
uniform float u_bouncing;
out vec4 out_sky;  // and the variance
out vec4 out_bounced;  // and the gradient along one tangent
out vec4 out_glossy_sky;  // and the variance
out vec4 out_glossy_bounced;  // and the gradient along the other
out vec4 out_open_sky;  // what the rays would bring, were nothing in the way

#ifdef SELECTIVE
#define TRACES_PER_RAY 2  // some things stop only diffuse rays, or only glossy ones
#else
#define TRACES_PER_RAY 1
#endif
#define GUIDED_SHARE 0.55

// Over a lobe's rays, by their weights.
struct Sums {
  vec3 all_sky;  // were nothing in the way
  vec3 arriving_sky;
  vec3 bounced;
  vec3 emitted;
  vec2 weights;  // of all rays, and of the blocked ones
  // Rays that follow each other are neighbours in the lattice, so their differences measure its noise. These are of
  // the light that arrives and of a control, which is the open world's light or the weight.
  vec2 first;
  vec2 last;
  vec3 squares;  // of the first, of both, and of the second
};

Sums no_sums() {
  Sums sums;
  sums.all_sky = sums.arriving_sky = sums.bounced = sums.emitted = vec3(0.0);
  sums.weights = vec2(1e-20);
  sums.first = sums.last = vec2(0.0);
  sums.squares = vec3(0.0);
  return sums;
}

void add(inout Sums sums, LightSample s, vec3 arriving_sky, vec3 met, float weight, bool to_emitter, float control, bool is_first) {
  sums.all_sky += weight * s.sky;
  sums.arriving_sky += weight * arriving_sky;
  sums.bounced += weight * met;
  sums.emitted += weight * s.emitted;
  sums.weights += weight * vec2(float(!to_emitter), float(s.cell >= 0));
  vec2 values = min(weight * vec2(mean_of(arriving_sky + met + s.emitted), control), BRIGHTEST_INDIRECT);
  // The last ray of each kind is compared with its first.
  vec2 change = (is_first ? sums.first : values) - sums.last;
  sums.squares += 0.5 * change.xxy * change.xyy;
  sums.first = is_first ? values : sums.first;
  sums.last = values;
}

// Of the light, less `gain` times the control.
float variance_of(Sums sums, float gain) {
  vec2 change = sums.first - sums.last;
  return max(dot(sums.squares + 0.5 * change.xxy * change.xyy, vec3(1.0, -2.0 * gain, squared(gain))), 0.0);
}

// Neighbours choose among the nearest tiles, so that no tile's edge shows.
int guide_tile(ivec2 in_frame) {
  vec2 choice = (vec2((in_frame >> 2) & 3) - 1.5) / 4.0;
  ivec2 tile = ivec2((vec2(in_frame) + 0.5) / u_frame_probes * vec2(u_guide_tiles) + choice);
  tile = clamp(tile, ivec2(0), u_guide_tiles - 1);
  return tile.y * u_guide_tiles.x + tile.x;
}

void write_diffuse(Sums sums, vec3 open, float gradient) {
  float openness = min(mean_of(sums.arriving_sky) / max(mean_of(sums.all_sky), 1e-30), 1.0);
  out_sky = vec4(sanitized((sums.arriving_sky + 1e-30) / (open + 1e-30), 1e4), variance_of(sums, squared(openness)));
  out_open_sky = vec4(sanitized((sums.all_sky + 1e-30) / (open + 1e-30), 1e4), 0.0);
  out_bounced = vec4(sanitized(sums.bounced + u_bouncing * sums.emitted, BRIGHTEST_INDIRECT), gradient);
}

// The environment map is exact for a narrow lobe, and only the rays are for a wide one.
void write_glossy(Sums sums, Receiver r, vec3 surroundings, float gradient) {
  vec3 open = open_glossy_light(glossy_radiance(r.material, r.glossy_basis[2], r.V), irradiance(r.basis[2]), r.material.roughness);
  float width = smoothstep(SMOOTHEST_PROBED, ROUGHEST_TRACED, r.material.roughness);
  float albedo = mean_of(r.reflectance.specular / r.reflectance.multiscatter) + 1e-4;
  vec3 openness = (sums.arriving_sky + 1e-30) / (sums.all_sky + 1e-30);
  // The weights should add up to the albedo, which makes their sum a control variate.
  vec3 exact = (sums.arriving_sky + 1e-30) / (open * albedo + 1e-30) - min(openness, 1.0) * (sums.weights.x / albedo - 1.0);
  vec3 sky = mix(openness, exact, width);
  // Without reflections, whatever blocks the lobe has the mean colour of all that is around.
  vec3 bounced = (u_reflections > 0.0 ? sums.bounced : surroundings * sums.weights.y) / sums.weights.x;
  float variance = variance_of(sums, mean_of(sums.arriving_sky + sums.bounced) / sums.weights.x) / squared(max(sums.weights.x, 0.25 * albedo));
  out_glossy_sky = vec4(sanitized(sky, 1e3) - sanitized(-sky, 1e3), min(variance, squared(BRIGHTEST_INDIRECT)));
  out_glossy_bounced = vec4(sanitized(bounced + sums.emitted / albedo, BRIGHTEST_INDIRECT), gradient);
}

void main() {
  ivec2 probe = ivec2(gl_FragCoord.xy);
  ivec2 in_frame = probe + u_first_probe;
  ProbeSurface surface = unpack_probe_surface(texelFetch(probe_surface_map, probe, 0));
  bool exists = surface.depth > 0.0 && all(lessThan(probe, u_probe_count));
  Receiver r = receiver_at(exists ? block_corner(probe) + ivec2(surface.pixel) : ivec2(0));
  r.guide_tile = guide_tile(in_frame);
  float glossy = 0.12 + 0.55 * r.specular_share;
  r.shares = vec3((1.0 - glossy) * (1.0 - GUIDED_SHARE), glossy, (1.0 - glossy) * GUIDED_SHARE);
  // A pixel of a mirror or of glass has a ray of its own, and this light only fills in at its edges.
  bool is_traced = u_reflections > 0.0 && r.material.roughness <= SMOOTHEST_PROBED && r.specular_share > 0.98;
  ivec2 counts = ivec2(u_rays, u_emitter_rays);
  counts = is_traced ? min(counts, ivec2(4, 2)) : counts;

  // Sixteen neighbours shift one lattice evenly, and the filter puts their rays together.
  vec2 noise = fract(tiled_noise(in_frame) + u_sequence);
  vec2 inside = white_noise(in_frame.yx) + u_sequence;
  Sums diffuse = no_sums();
  Sums specular = no_sums();
  vec3 gradient = vec3(0.0);
  vec3 open_gradient = vec3(0.0);
  // Neighbours may send fewer rays. With a later test, llvmpipe would lose the sums of those that end first.
  for (int turn = 0; turn < (exists ? TRACES_PER_RAY * (counts.x + counts.y) : 0); turn++) {
    int i = turn / TRACES_PER_RAY;
    bool to_emitter = i >= counts.x;
    float count = float(to_emitter ? counts.y : counts.x);
    float number = float(to_emitter ? i - counts.x : i);
    bool is_second = turn % TRACES_PER_RAY == 1;
    vec2 random = vec2((number + noise.x) / count, fract(noise.y + number * GOLDEN_RATIO));
    LightSample s = sample_light(r, to_emitter, is_second ? GLOSSY_RAY : DIFFUSE_RAY, random, fract(inside + number * R2_STEP), exists);
    vec2 weights = s.weights * vec2(float(!is_second), float(is_second || TRACES_PER_RAY == 1)) / count;
    vec3 met = s.cell >= 0 ? s.tint * imageLoad(radiance_map, list_texel(max(s.cell, 0), CACHE_ROW_BITS)).rgb : vec3(0.0);
    vec3 arriving_sky = u_world_shadows > 0.0 ? s.arriving_sky : s.sky;
    LightSample wide = s;
    wide.sky *= s.lambert;
    wide.emitted *= s.color;
    add(diffuse, wide, s.color * arriving_sky, s.color * u_bouncing * met, weights.x, to_emitter, mean_of(wide.sky), number == 0.0);
    add(specular, s, u_reflections > 0.0 ? s.arriving_sky : arriving_sky, met, weights.y, to_emitter, float(!to_emitter), number == 0.0);
    // The irradiance gradient (Ward and Heckbert 1992). Grazing rays are rare, and would make it noisy.
    vec3 sideways = s.L * weights.x * (s.is_far ? 0.0 : mean_of(s.lambert)) / max(dot(s.L, r.basis[2]), 0.2);
    gradient += sideways * mean_of(arriving_sky + u_bouncing * (met + s.emitted));
    open_gradient += sideways * mean_of(s.sky);
  }

  vec3 open = wide_radiance(r.material, r.basis[2], r.V);
#ifdef LOBES
  // The environment map is exact only for Lambert's lobes, so only their rays' error is known.
  diffuse.all_sky += open - r.lambert * irradiance(r.basis[2]) - r.far_lambert * irradiance(r.far_normal);
#endif
  // The open world's own gradient is left out, since the environment map has it.
  gradient -= open_gradient * min(mean_of(diffuse.arriving_sky) / max(mean_of(diffuse.all_sky), 1e-30), 1.0);
  write_diffuse(diffuse, open, dot(gradient, r.basis[0]));
#ifdef SOLIDS
  // All rays through a solid leave it at one point, so their differences do not show how much that matters.
  out_sky.a += squared(min(mean_of(r.far_lambert) * mean_of(open + diffuse.bounced), BRIGHTEST_INDIRECT)) * subsurface_share(r.material.records);
#endif
  write_glossy(specular, r, diffuse.bounced / diffuse.weights.y, dot(gradient, r.basis[1]));
}
