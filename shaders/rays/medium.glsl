// The absorption around the eye. A ray goes up, and adds the glass that it leaves less the glass that it enters.
#include "rays/cutouts.glsl"

out vec4 out_absorption;

#define MOST_SURFACES 32

void main() {
  // A little aslant, so that it meets no edge of a box.
  Ray ray = make_ray(vec3(0.0), normalize(vec3(0.0123, 0.0071, 1.0)), ENDLESS, CAMERA_RAY);
  vec3 absorption = vec3(0.0);
  for (int i = 0; i < MOST_SURFACES; i++) {
    RayHit hit = closest_hit(ray);
    if (hit.instance == NO_HIT) {
      break;
    }
    HitSurface surface = surface_of(hit, ray.direction * hit.t, ray.direction);
    Glass glass = glass_of(part_at(surface.part));
    absorption += surface.backfacing ? glass.absorption : -glass.absorption;
    ray.t_min = hit.t;
  }
  out_absorption = vec4(max(absorption, 0.0), 0.0);
}
