// Traces one probe's rays. They sample the cosine, the path guide, the specular lobe or an emitter. Each counts
// for both of the material's lobes, by multiple importance sampling (Veach and Guibas 1995).
#include "indirect/probe_sampling.glsl"
#include "indirect/through_glass.glsl"

uniform sampler2D occlusion_map;
uniform int u_occlusion_stride;
uniform float u_occlusion_radius;
uniform float u_world_shadows;
uniform float u_reflections;
out uvec4 out_light;
out uvec4 out_surface;
out uvec4 out_totals;
#ifdef STORED_POINTS
out vec4 out_point;
#endif

// Cells round off some of the occluders that are farther than one cell, and this share is left.
#define COUNTED 0.95

// Sums over the rays, each weighted by one of the lobes over its pdf.
struct Sums {
  IndirectLight light;
  vec3 arriving_sky;
  vec3 all_sky;  // were nothing in the way
  vec3 sky_gradient;
  float blocked;
  vec3 glossy_sky;  // what arrives, all of it, and the weights
  float glossy_blocked;
  float glossy_nearness;
};

Sums no_sums() {
  Sums sums;
  sums.light = no_indirect_light();
  sums.arriving_sky = sums.all_sky = sums.sky_gradient = vec3(0.0);
  sums.blocked = 1e-20;
  sums.glossy_sky = vec3(1e-30, 1e-30, 1e-20);
  sums.glossy_blocked = sums.glossy_nearness = 0.0;
  return sums;
}

// `mean_sky` is the world's light on the open surface.
void add_diffuse(inout Sums sums, Probe probe, vec3 L, vec3 sky, float mean_sky, DiffuseRay found, vec3 met, float weight) {
  Hit hit = found.hit;
  float NoL = max(dot(probe.N, L), 0.0);
  float blocked = float(hit.surfel != NO_SURFEL);
  vec3 open_sky = mix(sky, (1.0 - blocked) * found.sky, u_world_shadows);
  vec3 bounced = u_bouncing * met;
  weight *= NoL / PI;
  sums.all_sky += weight * sky;
  sums.arriving_sky += weight * open_sky;
  sums.light.bounced += weight * bounced;
  sums.blocked += weight * blocked;
  // What blocks a bright part of the world counts for more.
  float importance = 0.5 + 0.5 * min(mean_of(sky) / mean_sky, 8.0);
  sums.light.nearness += weight * blocked * probe.width / max(hit.t, probe.width) * importance;
  // The irradiance gradient (Ward and Heckbert 1992). Grazing rays are rare, and would make it noisy.
  vec3 sideways = L * weight / max(NoL, 0.2);
  sums.light.gradient += sideways * mean_of(open_sky + bounced);
  sums.sky_gradient += sideways * mean_of(sky);
}

// `weight` holds the lobe's pdf, which is its BRDF but for the masking toward the light.
void add_glossy(inout Sums sums, Probe probe, vec3 L, vec3 sky, vec3 found_sky, Hit hit, vec3 met, float weight) {
  float NoL = max(dot(probe.N, L), 0.0);
  float blocked = float(hit.surfel != NO_SURFEL);
  weight *= NoL * masking_over_cosine(NoL, squared(probe.alpha));
  sums.glossy_sky += weight * vec3(mean_of(found_sky) * (1.0 - blocked * max(u_world_shadows, u_reflections)), mean_of(sky), 1.0);
  sums.light.glossy_bounced += weight * met;
  sums.glossy_blocked += weight * blocked;
  sums.glossy_nearness += weight * blocked * probe.width / max(hit.t, probe.width);
}

void add_ray(inout Sums sums, Probe probe, ProbeRay ray, float mean_sky) {
  vec2 octahedron = to_octahedron(ray.L);
  float glossy_pdf = ggx_reflection_pdf(probe.glossy_basis[2], probe.V, ray.L, squared(probe.alpha));
  float pdf = probe_rays_pdf(probe, ray.L, octahedron, glossy_pdf);
  Place start = probe.start;
  start.cascade = dot(probe.N, ray.L) > 0.0 ? start.cascade : u_cascades;
  vec3 sky = sky_radiance(octahedron);
  DiffuseRay found = trace_diffuse(start, probe.ray_origin, u_cache_eye, probe.looks_through_glass ? probe.N : vec3(0.0), ray.L, sky);
  Hit hit = found.hit;
  float weight_without_emitters = float(ray.emitter == NO_SURFEL) / max(pdf, 1e-12);
#ifdef EMITTERS
  pdf += float(probe.emitter_rays) * emitter_pdf(hit, ray.L);
  float weight = float(ray.emitter == NO_SURFEL || hit.surfel == ray.emitter) / max(pdf, 1e-12);
#else
  float weight = weight_without_emitters;
#endif
  vec3 met = radiance_from(hit.surfel) * found.tint;
  add_diffuse(sums, probe, ray.L, sky, mean_sky, found, met, weight);
#ifdef SELECTIVE
  // Some things stop only one of the two kinds of ray.
  hit = trace(start, ray.L, STOPS_GLOSSY, UNLIMITED);
  met = radiance_from(hit.surfel);
  weight = weight_without_emitters;
#endif
  add_glossy(sums, probe, ray.L, sky, found.sky, hit, met, weight * glossy_pdf);
}

// The part of AO that this light holds already: the occluders that are more than a cell away.
float counted_occlusion(Probe probe) {
  ivec2 texel = min(probe.pixel / u_occlusion_stride, textureSize(occlusion_map, 0) - 1);
  float share = COUNTED * clamp01(1.0 - cell_size(probe.start.cascade) / max(u_occlusion_radius, 1e-30));
  return pow(clamp(texelFetch(occlusion_map, texel, 0).x, 0.02, 1.0), share);
}

IndirectLight light_from(Sums sums, Probe probe, vec3 open_irradiance) {
  IndirectLight light = sums.light;
  light.sky = (sums.arriving_sky + 1e-30) / (open_irradiance + 1e-30);
  light.glossy_sky = sums.glossy_sky.x;
  // Without reflections, whatever blocks the lobe has the mean colour of all that is around.
  light.glossy_bounced = u_reflections > 0.5 ? light.glossy_bounced : light.bounced / sums.blocked * sums.glossy_blocked;
  // A narrow lobe shows finer detail, as far as it outshines the diffuse one.
  light.nearness += probe.specular_share * sums.glossy_nearness / (sums.glossy_sky.z * probe.alpha);
  // The open world's own gradient is left out, since the environment map has it.
  light.gradient -= sums.sky_gradient * mean_of(sums.arriving_sky) / max(mean_of(sums.all_sky), 1e-30);
  light.gradient /= max(mean_of(sums.arriving_sky + light.bounced), 1e-30);
  light.gradient -= probe.N * dot(light.gradient, probe.N);
  light.counted_occlusion = counted_occlusion(probe);
  return light;
}

void main() {
  Probe probe = own_probe();
  vec3 open_irradiance = irradiance(probe.N);
  Sums sums = no_sums();
  int rays = probe.depth > 0.0 ? probe.emitter_rays + u_rays : 0;
  for (int i = 0; i < rays; i++) {
    add_ray(sums, probe, probe_ray(probe, i), mean_of(open_irradiance) + 1e-30);
  }
  IndirectLight light = probe.depth > 0.0 ? light_from(sums, probe, open_irradiance) : no_indirect_light();
  ProbeSurface surface;
  surface.depth = probe.depth;
  surface.normal = probe.N;
  surface.pixel = vec2(probe.pixel - block_corner());
  out_light = pack_probe_light(light);
  out_surface = pack_probe_surface(surface, light);
  out_totals = pack_totals((sums.all_sky + 1e-30) / (open_irradiance + 1e-30), sums.glossy_sky.yz);
#ifdef STORED_POINTS
  out_point = vec4(probe.offset, 0.0);
#endif
}
