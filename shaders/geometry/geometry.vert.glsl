// Places instances for the G-buffer, the shadow maps and the voxel grids.
#include "lib/common.glsl"
#include "lib/view.glsl"
#include "lib/instance.glsl"

in vec3 vertex_position;
#ifdef TRIANGLES
in vec3 vertex_normal;
#else
in vec4 vertex_normal;  // a ribbon's tangent or a sphere's corner, and the radius
#endif

out vec3 surface_offset;
out vec3 local_position;
out vec3 smooth_normal;
flat out int instance_index;
flat out float winding;  // negative where a mirrored object or view turns the triangles over
flat out vec4 instance_info;
#ifdef RIBBONS
out vec3 strand_tangent;
#ifdef WIDENED
out float strand_pixels;  // its true width
#endif
#endif
#ifdef SPHERES
flat out vec4 sphere;
#endif

layout(push_constant) uniform int first_instance;
uniform mat4 u_projection;

#include <attributes>

void main() {
  instance_index = first_instance + gl_InstanceID;
  vec4 x = instance_column(instance_index, 0);
  vec4 y = instance_column(instance_index, 1);
  vec4 z = instance_column(instance_index, 2);
  mat3 linear = transpose(mat3(x.xyz, y.xyz, z.xyz));
  vec3 origin = place_difference(vec3(x.w, y.w, z.w), u_eye) - u_eye_remainder;
  vec3 offset = linear * vertex_position + origin;
  float size = max(max_of(max(abs(x.xyz), max(abs(y.xyz), abs(z.xyz)))), 1e-30);
  mat3 turn = cofactors(linear * (1.0 / size));
  float handedness = dot(turn[0], linear[0]) < 0.0 ? -1.0 : 1.0;
  winding = handedness * determinant(u_to_view);
#ifdef TRIANGLES
  smooth_normal = unit_or(turn * vertex_normal, vec3(0.0)) * handedness;
#else
  float radius = vertex_normal.w * (length(linear[0]) + length(linear[1]) + length(linear[2])) / 3.0;
  vec3 facing = toward_eye(offset);
#endif
#ifdef RIBBONS
  vec3 side = unit_or(cross(linear * vertex_normal.xyz, facing), vec3(0.0));
  strand_tangent = unit_or(linear * vertex_normal.xyz, vec3(0.0));
  smooth_normal = side * sign(vertex_normal.w);
#ifdef WIDENED
  float pixel = u_image_plane.x * max(spread_at(-(u_to_view * offset).z), 1e-20);
  strand_pixels = 2.0 * abs(radius) / pixel;
  radius = sign(radius) * max(abs(radius), 0.5 * STRAND_FLOW_WIDTH * pixel);
#endif
  offset += side * radius;
#endif
#ifdef SPHERES
  // In perspective a ball's outline is wider than its radius.
  float nearness = (1.0 - u_orthographic) * squared(radius) / dot(offset, offset);
  sphere = vec4(offset, radius);
  smooth_normal = facing;
  offset += basis_about(facing) * vertex_normal.xyz * radius * inversesqrt(max(1.0 - nearness, 0.01));
#endif
  surface_offset = offset;
  local_position = vertex_position;
  instance_info = instance_column(instance_index, INFO_COLUMN);
  pass_attributes();
  gl_Position = u_projection * vec4(u_to_view * offset, 1.0);
}
