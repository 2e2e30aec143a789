// Weighs each vertex's light sample by its BSDF, and draws its next ray from that.
#include "paths/outputs.glsl"
#include "lib/light_paths.glsl"
#include "paths/light_sample.glsl"
#include "paths/random.glsl"
#include "paths/vertex_bsdf.glsl"

uniform ivec4 u_most_bounces;  // in all; and diffuse, glossy and in fog
uniform int u_glass_bounces;
uniform float u_film_roughness;  // glass up to this roughness shows the transparent film
out vec4 out_light;  // what reaches the pixel, unless it is blocked

vec4 weighed_light(Vertex v, Bsdf b, ivec2 pixel) {
  vec4 light = imageLoad(light_map, pixel);
  vec4 direction = imageLoad(light_direction_map, pixel);
  Scattering s = evaluate_bsdf(b, direction.xyz, are_rough(b));
  vec3 weights = vec3(has_flag(light, v.is_fog ? LIGHTS_FOG : LIGHTS_DIFFUSE), has_flag(light, LIGHTS_GLOSSY), has_flag(light, LIGHTS_TRANSMISSION));
  // No ray of the BSDF's crosses the facet that it leaves, so there the light's samples count in full.
  bool is_crossing = !takes_any_side(v) && dot(direction.xyz, v.geometric_normal) < 0.0;
  vec3 pdfs = is_crossing ? vec3(0.0) : s.pdfs;
  weights *= vec3(power_heuristic(direction.w, pdfs.x), power_heuristic(direction.w, pdfs.y), power_heuristic(direction.w, pdfs.z));
  return vec4(takes_light(v) ? sanitized(v.path.throughput * light.rgb * (s.values * weights), 1e20) : vec3(0.0), light.a);
}

// Solids may overlap, so their media add up. Rounding must leave nothing of one that is left.
vec3 medium_beyond(vec3 absorption, Transmittance t) {
  absorption += t.ior < 0.0 ? vec3(0.0) : t.backfacing ? -t.absorption : t.absorption;
  return absorption * step(0.05 * t.absorption, absorption);
}

int marks_after(Vertex v, Bsdf b, BsdfSample s) {
  bool passes = s.kind == TRANSMISSION_SCATTERING;
  bool is_smooth = s.pdf == SINGULAR_PDF;
  bool shows_film = passes && u_film_roughness >= 0.0 && b.glass.alpha <= alpha_of(u_film_roughness);
  int kept = (passes ? IS_SEEN : 0) | (shows_film ? SEES_FILM : 0) | (is_smooth ? IS_COHERENT : 0);
  return (v.path.marks & kept) | (has_mark(v.path, IS_SEEN) ? WAS_SEEN : 0) | (is_smooth ? IS_SINGULAR : 0) |
         (takes_any_side(v) ? LEFT_ANY_SIDE : 0) | (v.is_fog ? LEFT_FOG : 0);
}

bool has_used_its_bounces(Path path, Vertex v, BsdfSample s) {
  bool is_past = s.kind == DIFFUSE_SCATTERING ? path.diffuse_depth > u_most_bounces.y : path.depths.x > u_most_bounces.z;
  is_past = v.is_fog ? path.fog_depth > u_most_bounces.w : s.is_glass ? bounces_of(path) > u_glass_bounces : is_past;
  return is_past || bounces_of(path) > u_most_bounces.x;
}

Path scattered(Vertex v, Bsdf b, BsdfSample s) {
  Path path = v.path;
  bool is_far_side = dot(s.L, v.geometric_normal) < 0.0;
  bool is_wide = s.kind == DIFFUSE_SCATTERING;
  // A smooth or bumped normal can send a ray to the wrong side of its facet. As in Cycles, its light is lost.
  bool is_lost = is_wide ? is_far_side && !takes_any_side(v) : is_far_side != (s.kind == TRANSMISSION_SCATTERING);
  path.throughput *= float(!is_lost);
  path.origin = leaving_point(v, is_far_side);
  path.t = 0.0;
  path.direction = s.L;
  path.pdf = s.pdf;
  path.normal = v.normal;
  path.receiver = receiver_of(v);
  path.kind = is_wide ? DIFFUSE_RAY : s.kind == GLOSSY_SCATTERING ? GLOSSY_RAY : TRANSMISSION_RAY;
  path.depths.xy += ivec2(s.kind == GLOSSY_SCATTERING, s.kind == TRANSMISSION_SCATTERING);
  path.diffuse_depth += int(is_wide && !v.is_fog);
  path.fog_depth += int(v.is_fog);
  path.marks = marks_after(v, b, s) | (has_used_its_bounces(path, v, s) ? IS_LAST : 0);
  path.least_alpha = max(path.least_alpha, filtered_alpha(s.pdf));
  return path;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Vertex v = vertex_at(pixel);
  Bsdf b = bsdf_at(v, pixel);
  out_light = weighed_light(v, b, pixel);

  vec2 random = random_pair(FOR_LOBE_AND_ROULETTE);
  BsdfSample s = sample_bsdf(b, random_pair(FOR_DIRECTION), random.x);
  Path path = v.path;
  if (s.kind == NO_SCATTERING) {
    path.depths.z++;
    s.weight *= float(path.depths.z <= DEEPEST_PATH);
  } else {
    path = scattered(v, b, s);
  }
  path.throughput *= s.weight;
  path.marks |= is_caught(v) ? IS_CAUGHT : 0;
  if (s.kind >= TRANSMISSION_SCATTERING) {
    path.absorption = medium_beyond(path.absorption, transmittance_at(v, pixel));
  }
  // Russian roulette, by the root as in Cycles, so that its clamp cuts off the same light.
  float survival = bounces_of(path) > 1 && s.kind != NO_SCATTERING ? min(sqrt(max_of(path.throughput)), 1.0) : 1.0;
  path.throughput = (v.is_surface || v.is_fog) && random.y < survival ? path.throughput / survival : vec3(0.0);
  write_path(path);
}
