// Sends each texel's ray at its own object or, with Selected to Active, at the sources. The hit is then seen from
// straight above, whichever way the ray came.
#include "bake/triangles.glsl"
#include "rays/path.glsl"
#include "rays/query.glsl"

uniform float u_texel_size;  // in UV space; 0 for the corners of a mesh
out uvec4 out_ray;
out uvec4 out_path;
out vec4 out_hit;
out float out_weight;

void main() {
  Texel texel = texel_at(ivec2(gl_FragCoord.xy));
  vec4 direction = ray_item(texel, 1);
  vec2 target = target_item(texel, 3).xy;
  float reach = texel.triangle >= 0 ? target.y : 0.0;
  Ray ray = make_ray(ray_item(texel, 0).xyz, unit_or(direction.xyz, vec3(0.0, 0.0, -1.0)), reach, target.x < 0.0 ? CAMERA_RAY : ANY_RAY);
  ray.only_record = int(target.x);
  RayHit hit = closest_hit(ray);
  bool hits = hit.instance != NO_HIT;
  vec3 point = ray.origin + ray.direction * (hits ? hit.t : 0.0);
  HitSurface surface = surface_of(hit, point, ray.direction);
  vec3 outward = surface.backfacing ? -surface.geometric_normal : surface.geometric_normal;
  // The hit's distance may hold a few roundings, which put coincident faces in order.
  Path path = new_path(point + outward * 4.0 * rounding_at(ray.origin, hits ? hit.t : 0.0), -outward, CAMERA_RAY);
  path.width = max(direction.w * u_texel_size, rounding_at(point, 0.0));
  pack_path(path, out_ray, out_path);
  out_hit = vec4(float(hit.instance), float(hit.primitive), hit.uv);
  out_weight = float(hits);
}
