// Runs a material's displacement at a list of vertices, as the first instance of their mesh has them.
#include "lib/view.glsl"
#include "nodes/interface.glsl"

layout(rgba32f) readonly uniform image2D vertex_map;  // each one's position, normal and attributes
layout(rgba32f) readonly uniform image2D record_map;
uniform int u_texels;  // of a vertex
out vec4 out_shift;  // in the object's space

vec4 object_column(int column) {
  return imageLoad(record_map, ivec2(column, 0));
}

vec4 vertex_texel(int number) {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  return imageLoad(vertex_map, list_texel(((pixel.y << VERTEX_ROW_BITS) + pixel.x) * u_texels + number, ITEM_ROW_BITS));
}

vec4 listed_attribute(int number) {
  return vertex_texel(2 + number);
}

#include <attributes>
#include <tree>
#include "nodes/point.glsl"

void main() {
  has_neighbours = vec2(0.0);
  load_attributes();
  ShadingPoint point = new_point(CAMERA_RAY);
  point.local_position = vertex_texel(0).xyz;
  point.position = point.offset = object_linear() * point.local_position + object_origin();
  point.normal = point.true_normal = point.incoming = normal_to_world(vertex_texel(1).xyz);
  vec3 shift = to_object(node_tree(point).emission);
  out_shift = vec4(sanitized(shift, 1e9) - sanitized(-shift, 1e9), 0.0);
}
