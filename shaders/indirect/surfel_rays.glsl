// Each surfel's eight rays: the light that they bring from the world and from emitters, and the surfels that they meet.
#include "indirect/surfels.glsl"
#include "indirect/trace.glsl"
#include "indirect/sky.glsl"
#include "indirect/probe_layout.glsl"

#ifdef EMITTERS
#include "indirect/emitters.glsl"

layout(rgba32f) readonly uniform image2D look_map;
#define AIMED_RAYS 4
#else
#define AIMED_RAYS 0
#endif
uniform float u_world_lights;
out vec4 out_start;
out vec4 out_sky_light;
out vec4 out_first_hits;
out vec4 out_second_hits;

#define RAYS 8

void main() {
  Surfel s = own_surfel();
  Place start = s.place;
  start.point = inside_cell(start.point, s.cell);
  start = lifted(start, s.normal, step_height(s.normal) - dot(start.point - s.place.point, s.normal));
  mat3 basis = basis_about(s.normal);
  vec2 noise = surfel_noise(s);
  vec2 around = on_circle(noise.x);
  vec3 arriving = vec3(0.0);
  vec3 all_of_it = vec3(0.0);
  vec4 first_hits = vec4(0.0);
  vec4 second_hits = vec4(0.0);
  vec3 emitted = vec3(0.0);
  // The aimed rays come first, and the others push their hits out of the list.
  for (int i = -AIMED_RAYS; i < RAYS; i++) {
    float spread = (float(max(i, 0)) + noise.y) / float(RAYS);
    vec3 direction = basis * vec3(around * sqrt(spread), sqrt(1.0 - spread));
    around = turned(around, GOLDEN_TURN);
#ifdef EMITTERS
    float choice = (float(max(-i, 1) - 1) + noise.x) / float(AIMED_RAYS);
    vec4 aim = aim_at_emitter(in_field(start), choice, fract(noise.yx * 7.0));
    direction = i < 0 ? aim.xyz : direction;
#endif
    Hit hit = trace(start, direction, STOPS_DIFFUSE, UNLIMITED);
    int surfel = hit.surfel;
#ifdef EMITTERS
    float cosine = max(dot(s.normal, direction), 0.0) / PI;
    float density = float(RAYS) * cosine + float(AIMED_RAYS) * aim_density(hit, direction);
    bool counts = surfel != NO_SURFEL && (i >= 0 || surfel == int(aim.w));
    emitted += counts ? imageLoad(look_map, surfel_texel(max(surfel, 0))).rgb * cosine / max(density, 1e-12) : vec3(0.0);
#endif
    vec3 sky = sky_radiance(to_octahedron(direction)) * float(i >= 0) / float(RAYS);
    all_of_it += sky;
    arriving += surfel == NO_SURFEL ? sky : vec3(0.0);
    first_hits = vec4(first_hits.yzw, second_hits.x);
    second_hits = vec4(second_hits.yzw, float(surfel));
  }
  vec3 exact = irradiance(s.normal);
  out_start = vec4(start.point, float(start.lattice));
  out_sky_light = vec4(emitted + u_world_lights * exact * sky_share(arriving / (exact + 1e-30), all_of_it / (exact + 1e-30)), 1.0);
  out_first_hits = first_hits;
  out_second_hits = second_hits;
}
