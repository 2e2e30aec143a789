// A diffuse ray through the cascades. They hold no clear glass, so with GLASS_QUERY the ray query finds what it
// does to the ray: it tints it, or reflects one that is inside and cannot get out.
#include "indirect/cascade_trace.glsl"
#include "indirect/sky.glsl"

struct DiffuseRay {
  Hit hit;
  vec3 tint;
  vec3 sky_tint;
};

#ifdef GLASS_QUERY
#include "rays/cutouts.glsl"

uniform float u_refractive_caustics;
uniform float u_world_picks;  // the share of Cycles' shadow rays that go to the world

#define MOST_GLASS_FACES 8

struct GlassOnRay {
  vec3 tint;
  int faces;
  bool reflects;
  Ray reflected;
};

GlassOnRay glass_on(Ray ray) {
  GlassOnRay glass;
  glass.tint = vec3(1.0);
  glass.faces = 0;
  glass.reflects = false;
  glass.reflected = ray;
  float choice = fract(997.0 * ray.direction.x + 631.0 * ray.direction.y);
  int steps = MOST_GLASS_FACES;
  do {
    RayHit hit = closest_hit(ray);
    vec3 point = ray.origin + ray.direction * min(hit.t, 1e15);
    HitSurface s = surface_of(hit, point, ray.direction);
    Part part = part_at(s.part);
    Passing p = passing_at(s, part, hit.uv);
    bool is_glass = hit.instance != NO_HIT && part.opacity < 0.0 && max_of(p.light) > 0.0;
    bool is_first_exit = is_glass && glass.faces == 0 && s.backfacing;
    if (is_first_exit && fresnel_dielectric(dot(s.normal, -ray.direction), 1.0 / (1.0 + p.refractivity)) > choice) {
      glass.reflects = true;
      glass.reflected.origin = point + s.geometric_normal * 4.0 * rounding_at(point, 0.0);
      glass.reflected.direction = reflect(ray.direction, s.geometric_normal);
    }
    // Dark glass has blocked its share of the cascades' faces already.
    vec3 tint = mean_of(p.light) < CLEAREST_VOXELIZED ? p.light / max(mean_of(p.light), 1e-3) : p.light;
    glass.tint *= is_glass && !glass.reflects ? tint : vec3(1.0);
    glass.faces += int(is_glass);
    ray.t_min = hit.t;
    steps = hit.instance != NO_HIT && !glass.reflects ? steps - 1 : 0;
  } while (steps > 0);
  return glass;
}

// Without Refractive Caustics, Cycles keeps only the share of the world's light that its shadow rays find. They
// go by the world's brightness, and are weighed against the diffuse rays by the power heuristic.
float share_by_shadow_rays(vec3 L, vec3 N) {
  float mean_sky = 0.5 * mean_of(irradiance(N) + irradiance(-N));
  float light_pdf = u_world_picks * mean_of(sky_radiance(to_octahedron(L))) / (4.0 * PI * mean_sky + 1e-30);
  return squared(light_pdf) / (squared(light_pdf) + squared(max(dot(N, L), 0.0) / PI) + 1e-30);
}
#endif

// `offset` is the true point, from the eye; `cache_eye` is the eye in the cache's space.
DiffuseRay trace_diffuse(Place start, vec3 offset, vec3 cache_eye, vec3 N, vec3 L) {
  DiffuseRay found;
  found.tint = found.sky_tint = vec3(1.0);
#ifdef GLASS_QUERY
  Ray ray = make_ray(offset, L, 0.0, DIFFUSE_RAY);
  ray.required_flags = HAS_GLASS_BIT;
  found.hit.surfel = NO_SURFEL;
  found.hit.place = start;
  found.hit.t = 0.0;
  int turns = 2;
  do {
    found.hit = trace(start, ray.direction, STOPS_DIFFUSE, UNLIMITED);
    bool asks = turns == 2 && dot(N, L) > 0.0;
    ray.t_max = !asks ? 0.0 : found.hit.surfel == NO_SURFEL ? ENDLESS : found.hit.t;
    GlassOnRay glass = glass_on(ray);
    found.tint *= glass.tint;
    found.sky_tint *= glass.tint * (glass.faces > 0 && u_refractive_caustics == 0.0 ? share_by_shadow_rays(L, N) : 1.0);
    ray = glass.reflected;
    start.cascade = cascade_for(ray.origin + cache_eye, 1.5);
    start.point = in_cells(ray.origin + cache_eye, start.cascade);
    turns = glass.reflects ? turns - 1 : 0;
  } while (turns > 0);
#else
  found.hit = trace(start, L, STOPS_DIFFUSE, UNLIMITED);
#endif
  return found;
}
