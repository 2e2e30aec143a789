// A diffuse ray through the cascades. They hold no glass, so with GLASS_QUERY the ray query finds it, and
// the ray is refracted and tinted there.
#include "indirect/cascade_trace.glsl"
#include "indirect/sky.glsl"

struct DiffuseRay {
  Hit hit;
  vec3 tint;
  vec3 sky;  // what it finds of the world, if it hits nothing
};

#ifdef GLASS_QUERY
#include "rays/cutouts.glsl"

uniform float u_refractive_caustics;
uniform float u_world_picks;  // the share of Cycles' shadow rays that go to the world

#define MOST_GLASS_FACES 8

struct BeyondGlass {
  Ray ray;
  vec3 tint;
  int faces;
};

// Takes the ray to the last face of glass before anything else. It keeps to the refracted way where there is one.
BeyondGlass beyond_glass(Ray ray) {
  BeyondGlass beyond;
  beyond.tint = vec3(1.0);
  beyond.faces = 0;
  int steps = MOST_GLASS_FACES;
  do {
    RayHit hit = closest_hit(ray);
    vec3 point = ray.origin + ray.direction * min(hit.t, 1e15);
    HitSurface s = surface_of(hit, point, ray.direction);
    Part part = part_at(s.part);
    Passing p = passing_at(s, part, hit.uv);
    if (hit.instance != NO_HIT && part.opacity < 0.0 && max_of(p.light) > 0.0) {
      float eta = s.backfacing ? 1.0 / (1.0 + p.refractivity) : 1.0 + p.refractivity;
      vec3 N = facing_normal(s.normal, -ray.direction, LEAST_NOV);
      float fresnel = fresnel_dielectric(dot(N, -ray.direction), eta);
      beyond.tint *= fresnel < 1.0 ? p.light * (1.0 - fresnel) / (1.0 - fresnel_dielectric(1.0, eta)) : vec3(1.0);
      beyond.tint *= absorbed_before(s, part, hit.t) * float(steps > 1);
      beyond.faces++;
      ray.direction = fresnel < 1.0 ? normalize(refract(ray.direction, N, 1.0 / eta) + 1e-6 * ray.direction) : reflect(ray.direction, N);
      ray.origin = point + s.geometric_normal * sign(dot(ray.direction, s.geometric_normal)) * 4.0 * rounding_at(point, 0.0);
      ray.t_max = ENDLESS;
      ray.required_flags = 0;
    } else {
      steps = 0;
    }
  } while (--steps > 0);
  beyond.ray = ray;
  return beyond;
}

// Without Refractive Caustics, Cycles keeps only the share of the world's light that its shadow rays find. They
// go by the world's brightness, and are weighed against the diffuse rays by the power heuristic.
float share_by_shadow_rays(vec3 L, vec3 N) {
  float mean_sky = 0.5 * mean_of(irradiance(N) + irradiance(-N));
  float light_pdf = u_world_picks * mean_of(sky_radiance(to_octahedron(L))) / (4.0 * PI * mean_sky + 1e-30);
  return squared(light_pdf) / (squared(light_pdf) + squared(max(dot(N, L), 0.0) / PI) + 1e-30);
}
#endif

// `offset` is the true point, from the eye; `cache_eye` is the eye in the cache's space; `sky` is the world along L.
DiffuseRay trace_diffuse(Place start, vec3 offset, vec3 cache_eye, vec3 N, vec3 L, vec3 sky) {
  DiffuseRay found;
  found.tint = vec3(1.0);
  found.sky = sky;
  found.hit = trace(start, L, STOPS_DIFFUSE, UNLIMITED);
#ifdef GLASS_QUERY
  Ray ray = make_ray(offset, L, dot(N, L) <= 0.0 ? 0.0 : found.hit.surfel == NO_SURFEL ? ENDLESS : found.hit.t, DIFFUSE_RAY);
  ray.required_flags = HAS_GLASS_BIT;
  BeyondGlass beyond = beyond_glass(ray);
  if (beyond.faces > 0) {
    start.cascade = cascade_for(beyond.ray.origin + cache_eye, 1.5);
    start.point = in_cells(beyond.ray.origin + cache_eye, start.cascade);
    start.point = on_its_side(start.point, size_of(start.cascade), start.cascade < u_cascades);
    found.hit = trace(start, beyond.ray.direction, STOPS_DIFFUSE, UNLIMITED);
    found.hit.t += distance(offset, beyond.ray.origin);
    found.tint = beyond.tint;
    found.sky = sky_radiance(to_octahedron(beyond.ray.direction)) * beyond.tint;
    found.sky *= u_refractive_caustics > 0.0 ? 1.0 : share_by_shadow_rays(L, N);
  }
#endif
  return found;
}
