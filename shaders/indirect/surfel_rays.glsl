// Each surfel's eight rays: the light that they bring from the world and from emitters, and the surfels that they meet.
#include "indirect/surfels.glsl"
#include "indirect/through_glass.glsl"
#include "indirect/probe_layout.glsl"

#ifdef EMITTERS
#include "indirect/emitter_sampling.glsl"

layout(rgba32f) readonly uniform image2D surfel_material_map;
#define EMITTER_RAYS 4
#else
#define EMITTER_RAYS 0
#endif
uniform float u_world_lights;
out vec4 out_start;
out vec4 out_sky_light;
out vec4 out_first_hits;
out vec4 out_second_hits;

#ifdef EMITTERS
// The emission that a ray meets, weighted by the balance heuristic between both kinds of ray.
vec3 weighted_emission(Hit hit, vec3 N, vec3 L) {
  float cosine_pdf = max(dot(N, L), 0.0) / PI;
  float pdf = float(SURFEL_RAYS) * cosine_pdf + float(EMITTER_RAYS) * emitter_pdf(hit, L);
  return imageLoad(surfel_material_map, surfel_texel(max(hit.surfel, 0))).rgb * cosine_pdf / max(pdf, 1e-12);
}
#endif

void main() {
  Surfel s = own_surfel();
  Place start = s.place;
  start.point = inside_cell(start.point, s.cell);
  start = lifted(start, s.normal, step_height(s.normal) - dot(start.point - s.place.point, s.normal));
  mat3 basis = basis_about(s.normal);
  vec2 noise = surfel_noise(s);
  vec2 around = on_circle(noise.x);
  vec3 arriving_sky = vec3(0.0);
  vec3 all_sky = vec3(0.0);
  vec4 first_hits = vec4(0.0);
  vec4 second_hits = vec4(0.0);
  vec3 emitted = vec3(0.0);
  // One loop serves both kinds. The emitter rays come first, so the others push their hits out of the list.
  for (int i = 0; i < EMITTER_RAYS + SURFEL_RAYS; i++) {
    bool by_emitter = i < EMITTER_RAYS;
    float spread = (float(max(i - EMITTER_RAYS, 0)) + noise.y) / float(SURFEL_RAYS);
    vec3 L = basis * vec3(around * sqrt(spread), sqrt(1.0 - spread));
    around = turned(around, GOLDEN_TURN);
#ifdef EMITTERS
    float choice = (float(max(EMITTER_RAYS - 1 - i, 0)) + noise.x) / float(EMITTER_RAYS);
    vec4 sampled = sample_emitter(in_cache_space(start), choice, fract(noise.yx * 7.0));
    L = by_emitter ? sampled.xyz : L;
#endif
    vec3 sky = sky_radiance(to_octahedron(L));
    DiffuseRay found = trace_diffuse(start, in_cache_space(s.place), vec3(0.0), s.normal, L, sky);
    Hit hit = found.hit;
#ifdef EMITTERS
    bool counts = hit.surfel != NO_SURFEL && (!by_emitter || hit.surfel == int(sampled.w));
    emitted += counts ? weighted_emission(hit, s.normal, L) : vec3(0.0);
#endif
    float weight = float(!by_emitter) / float(SURFEL_RAYS);
    all_sky += sky * weight;
    arriving_sky += hit.surfel == NO_SURFEL ? found.sky * weight : vec3(0.0);
    first_hits = vec4(first_hits.yzw, second_hits.x);
    second_hits = vec4(second_hits.yzw, float(hit.surfel));
  }
  vec3 exact = irradiance(s.normal);
  out_start = vec4(start.point, float(start.cascade));
  out_sky_light = vec4(emitted + u_world_lights * exact * sky_share(arriving_sky / (exact + 1e-30), all_sky / (exact + 1e-30)), 1.0);
  out_first_hits = first_hits;
  out_second_hits = second_hits;
}
