// Marks the voxel under a fragment. The grid is drawn along each axis, with the eye at its low corner.
#include "lib/fragment.glsl"
#include "occlusion/voxel_grid.glsl"

#ifdef METAL
layout(r8ui) writeonly uniform uimage2D voxel_image;
#else
layout(r32ui) uniform uimage2D voxel_image;
#endif
uniform ivec4 u_grid_shape;
uniform float u_voxel_size;
out vec4 out_unused;

void main() {
  ShadingPoint point = fragment_point();
  discard_if_cut_out(point);
#ifdef TRIANGLES
  // Only along the axis that a triangle faces most: a thicker shell would fatten thin parts.
  vec3 slope = abs(u_to_view * point.true_normal);
  if (slope.z < 0.99 * max(slope.x, slope.y)) {
    discard;
  }
#endif
  ivec3 voxel = ivec3(floor(point.offset / u_voxel_size));
  if (is_in_grid(voxel, u_grid_shape)) {
#ifdef METAL
    imageStore(voxel_image, loose_texel(brick_of(voxel, u_grid_shape), bit_of(voxel)), uvec4(1u));
#else
    imageAtomicOr(voxel_image, brick_texel(brick_of(voxel, u_grid_shape)), 1u << uint(bit_of(voxel)));
#endif
  }
  out_unused = vec4(0.0);
}
