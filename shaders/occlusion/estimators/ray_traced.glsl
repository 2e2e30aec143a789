// Cosine-distributed rays of length R against the scene's own primitives, as in Cycles.
#include "rays/occlusion.glsl"

Obscurance estimate(Receiver p) {
  vec3 normal = view_to_world(p.normal);
  vec3 geometric_normal = view_to_world(p.geometric_normal);
  vec3 offset = view_to_world(p.position);
  float clearance = RASTER_CLEARANCE * u_image_plane.x * spread_at(-p.position.z) + 4.0 * rounding_at(offset, 0.0);
  Ray ray = ambient_ray(offset + geometric_normal * clearance, normal, p.radius);
  ray.ignored_flags = ALL_GLASS_BIT;  // as with the other estimators
  vec4 open = open_directions(ray, normal, geometric_normal, u_taps, p.noise);
  Obscurance o = no_obscurance();
  o.amount = 1.0 - open.w;
  // The cosine-weighted mean of all directions is 2/3 N.
  o.direction = u_to_view * (normal * (2.0 / 3.0) - open.xyz);
  return o;
}
