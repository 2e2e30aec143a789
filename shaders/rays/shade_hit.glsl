// Runs one material at the hits that have it, and writes them to a surface buffer.
#include "lib/view.glsl"
#include "lib/instance.glsl"
#include "nodes/interface.glsl"
#include "rays/scene.glsl"

layout(rgba32f) readonly uniform image2D hit_map;
layout(r32f) readonly uniform image2D shader_map;
layout(rgba32f) readonly uniform image2D attribute_map;
uniform float u_shader;
uniform float u_from_above;  // for a hit that no ray has seen, which may lie on a triangle of no area
uniform float u_is_image;  // or else neighbouring hits have nothing to do with each other
uniform ivec2 u_frame_offset;
uniform ivec2 u_dither;

int instance_index;

vec4 object_column(int column) {
  return instance_column(instance_index, column);
}

vec4 interpolated(int entry, vec3 weights) {
  return weights.x * imageLoad(attribute_map, list_texel(3 * entry, ITEM_ROW_BITS)) +
         weights.y * imageLoad(attribute_map, list_texel(3 * entry + 1, ITEM_ROW_BITS)) +
         weights.z * imageLoad(attribute_map, list_texel(3 * entry + 2, ITEM_ROW_BITS));
}

#include <attributes>
#include <tree>

// Blender draws to six targets at most. With LOBES, rays/hit_width.glsl writes the depth.
#ifdef LOBES
out vec4 out_lobes;
#else
out float out_depth;
#endif
#include "geometry/surface_outputs.glsl"
#include "lib/surface_transmittance.glsl"
#include "rays/hit_paths.glsl"

out uvec4 out_transmittance;
out vec4 out_point;

// Derivatives are taken between neighbouring hits, as the rasteriser takes them between pixels. So the other
// pixels of a quad run too, and those that have another material or none get harmless values.
void find_neighbours(bool is_own, vec2 route) {
  vec2 mark = is_own && route.y >= 0.0 ? route : vec2(-1.0 - dot(mod(floor(gl_FragCoord.xy), 2.0), vec2(1.0, 2.0)));
  has_neighbours = u_is_image * vec2(equal(vec2(length(dFdx(mark)), length(dFdy(mark))), vec2(0.0)));
}

ShadingPoint shading_point(ShadingPoint point, Path path, HitSurface hit) {
  point.position = point.offset + u_eye;
  point.local_position = hit.local_position;
  point.normal = hit.normal;
  point.true_normal = hit.geometric_normal;
  point.incoming = u_from_above > 0.0 ? hit.normal : -path.direction;
#ifdef RIBBONS
  point.tangent = unit_or(hit.local_tangent * mat3(object_column(0).xyz, object_column(1).xyz, object_column(2).xyz), vec3(0.0));
#endif
  point.backfacing = float(hit.backfacing) * (1.0 - u_from_above);
  point.clearance = 4.0 * rounding_at(point.offset, 0.0);
  point.is_refracted = path.kind != SHADOW_RAY;
  return point;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  bool is_own = imageLoad(shader_map, pixel).x == u_shader;
  vec4 found = is_own ? imageLoad(hit_map, pixel) : vec4(0.0);
  Path path = hit_path(pixel, is_own);
  ShadingPoint point = point_of(path);
  RayHit hit;
  hit.t = 0.0;
  hit.instance = int(found.x);
  hit.primitive = int(found.y);
  hit.uv = found.zw;
  HitSurface surface = surface_of(hit, point.offset, path.direction);
  find_neighbours(is_own, vec2(surface.record, route_of(path)));
  Part part = part_at(surface.part);
  instance_index = is_own ? surface.record : 0;
#ifdef TRIANGLES
  vec3 weights = vec3(1.0 - hit.uv.x - hit.uv.y, hit.uv);
#else
  vec3 weights = vec3(1.0 - hit.uv.x, hit.uv.x, 0.0);
#endif
  load_attributes(is_own ? part.first_primitive + surface.number : 0, weights);

  point = shading_point(point, path, surface);
  Surface s = node_tree(point);
  Transmittance t = transmittance_of(s, point);
  uint tags = finish_hit(s, t, path, point, surface, part);
  vec4 lobes = write_surface(point, s, 1.0, tags, false, uint(part.object_bits));
#ifdef LOBES
  out_lobes = lobes;
#else
  out_depth = max(width_at(pixel), 1e-20);
#endif
  out_transmittance = pack_transmittance(t);
  out_point = vec4(point.offset, pack_unit_vector(point.incoming));
}
