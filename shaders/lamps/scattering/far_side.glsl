// Fills a surface buffer with the far side of what lets light through. That of a sheet is the same point, turned
// over. That of a solid is where a ray through it comes out, by another way in each sample.
#include "lib/noise.glsl"
#include "lib/reflectance.glsl"
#include "lib/surface_buffer.glsl"
#include "lobes/subsurface.glsl"
#include "lobes/wide.glsl"
#ifdef SOLIDS
#include "rays/query.glsl"

uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;
#endif
out float out_depth;
out uvec4 out_surface;
out uvec4 out_material;  // its diffuse colour is what comes through, and for a solid that over the near side's
out vec4 out_point;

// In mean free paths. Even a white solid passes little from farther.
#define DEEPEST_GLOW 60.0
// The tangent of the widest angle from the normal.
#define WIDEST_EXIT 1.0

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = imageLoad(surface_map, pixel);
  Material near = material_at(pixel);
  vec3 N = facing_normal(unpack_normal(surface.y), point.V, LEAST_NOV);
  Material far = unpack_material(uvec4(0u));
  far.object_bits = near.object_bits;
  far.diffuse = translucent_share(near.records) * reflectance_of(near, dot(N, point.V)).diffuse;
  mat3 normals = mat3(-unpack_normal(surface.x), -unpack_normal(surface.y), -unpack_geometric_normal(surface.z));
  vec3 offset = point.offset + normals[2] * sheet_thickness(point);
  float width = max(footprint_at_depth(point.depth), 1e-20);
#ifdef SOLIDS
  bool is_solid = point.depth > 0.0 && subsurface_share(near.records) > 0.0 && max_of(far.diffuse) == 0.0;
  vec3 path = mean_free_path(near.records);
  vec2 noise = fract(tiled_noise(pixel + u_frame_offset) + u_sequence);
  vec3 direction = normalize(basis_about(normals[2]) * vec3(on_circle(noise.y) * sqrt(noise.x) * WIDEST_EXIT, 1.0));
  vec3 origin = offset;
  Ray ray = make_ray(origin, direction, is_solid ? DEEPEST_GLOW * max_of(path) : 0.0, ANY_RAY);
  RayHit hit = closest_hit(ray);
  HitSurface other = surface_of(hit, origin + direction * hit.t, direction);
  if (hit.instance != NO_HIT && other.backfacing) {
    normals = mat3(-other.normal, -other.normal, -other.geometric_normal);
    offset = origin + direction * hit.t;
    far.diffuse = slab_of(dot(offset - point.offset, normals[2]), path, near.diffuse).far;
  }
#endif
  out_depth = max_of(far.diffuse) > 1e-3 ? width : 0.0;
  out_surface = uvec4(pack_normal(normals[0]), pack_normal(normals[1]), pack_geometric_normal(normals[2], false), 0u);
  out_material = pack_material(far);
  // Seen from straight above. A view of 0 marks that there is nothing.
  out_point = vec4(offset, out_depth > 0.0 ? max(pack_unit_vector(normals[1]), 1.0) : 0.0);
}
