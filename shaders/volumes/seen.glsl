// How deep the eye sees along each column of froxels.
#include "rays/query.glsl"
#include "volumes/own_froxel.glsl"

uniform float u_clip_start;
out float out_depth;

void main() {
  Froxel f = own_froxel();
  Ray ray = make_ray(f.origin, normalize(f.stride), ENDLESS, CAMERA_RAY);
  ray.t_min = u_clip_start * length(f.stride);
  ray.ignored_flags = HAS_ALPHA_BIT | HAS_GLASS_BIT;
  out_depth = closest_hit(ray).t / length(f.stride);
}
