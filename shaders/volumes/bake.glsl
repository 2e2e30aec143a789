// Runs a volume's tree at the centre of each of a list of voxels.
#include "lib/view.glsl"
#include "nodes/interface.glsl"

layout(rgba32f) readonly uniform image2D grid_map;  // each voxel's attributes
layout(rgba32f) readonly uniform image2D record_map;
uniform int u_attributes;
uniform ivec3 u_size;
uniform mat4 u_to_object;  // from the unit cube
out vec4 out_extinction;
out vec4 out_scattering;  // and the anisotropy times its mean
out vec4 out_emission;

vec4 object_column(int column) {
  return imageLoad(record_map, ivec2(column, 0));
}

int own_voxel() {
  return (int(gl_FragCoord.y) << VERTEX_ROW_BITS) + int(gl_FragCoord.x);
}

vec4 listed_attribute(int number) {
  return imageLoad(grid_map, min(list_texel(own_voxel() * u_attributes + number, ITEM_ROW_BITS), imageSize(grid_map) - 1));
}

#include <attributes>
#include <tree>
#include "nodes/point.glsl"

void main() {
  has_neighbours = vec2(0.0);
  load_attributes();
  ivec3 voxel = ivec3(own_voxel(), own_voxel() / u_size.x, own_voxel() / (u_size.x * u_size.y)) % u_size;
  ShadingPoint point = new_point(CAMERA_RAY);
  point.local_position = (u_to_object * vec4((vec3(voxel) + 0.5) / vec3(u_size), 1.0)).xyz;
  point.position = point.offset = object_linear() * point.local_position + object_origin();
  point.normal = point.true_normal = point.incoming = vec3(0.0, 0.0, 1.0);
  Surface s = node_tree(point);
  vec3 scattering = sanitized(s.diffuse, 1e9);
  out_extinction = vec4(scattering + sanitized(s.absorption, 1e9), 0.0);
  out_scattering = vec4(scattering, clamp(s.roughness, -mean_of(scattering), mean_of(scattering)));
  out_emission = vec4(sanitized(s.emission, 1e15), 0.0);
}
