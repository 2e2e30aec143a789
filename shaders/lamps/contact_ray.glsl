// A shadow map cannot tell on which side of a seam a point lies, within a few texels. A short ray can.
#include "lamps/shape.glsl"
#include "rays/query.glsl"
#include "rays/leaving.glsl"

uniform ivec4 u_unblocking;  // a bit for each class in shadow linking

// In texels.
#define CONTACT_REACH 24.0
#define NARROWEST_PENUMBRA 1.5

// `texel` is its size at the point. The ray ends before a blocker would cast a penumbra, so it adds no grain.
bool is_blocked_nearby(SurfacePoint point, uvec4 surface, float texel, bool is_wanted) {
  vec3 L = toward_lamp(point.offset);
#ifdef SUN
  float range = ENDLESS;
  float angle = u_radius;
#else
  float range = distance(u_position, point.offset);
  float angle = u_radius / max(range, 1e-30);
#endif
  float reach = min(texel * min(CONTACT_REACH, NARROWEST_PENUMBRA / max(angle, 1e-6)), 0.5 * range);
  vec3 geometric_normal = unpack_geometric_normal(surface.z);
  // The facets of a smooth surface would shade each other at the light's edge, which the map is lifted over.
  float faceted = clamp01(20.0 * distance(geometric_normal, unpack_normal(surface.x)));
  bool is_traced = is_wanted && dot(L, geometric_normal) > 0.3 * faceted;
  Ray ray = make_ray(ray_origin_at(point, geometric_normal), L, is_traced ? reach : 0.0, SHADOW_RAY);
  ray.ignored_flags = HAS_GLASS_BIT | HAS_ALPHA_BIT;
  ray.ignored_classes = u_unblocking;
  return walk_scene(ray, true).instance != NO_HIT;
}
