// One pass of the bilateral blur. A group reads a run of texels and its apron once, into shared memory.
#include "occlusion/blur_weights.glsl"

layout(rgba32f) writeonly uniform image2D occlusion_image;
#ifdef DIRECTIONAL
layout(rgba32f) writeonly uniform image2D open_light_image;
#endif
uniform int u_first_row;
#ifdef METAL
// Python has no way to declare shared memory that every version of Blender's Metal back end takes.
#define run_texel(i) occlusion_at(start + AXIS * ((i) - u_reach))
#else
shared vec4 run_texels[BLUR_RUN_WITH_APRON];
#define run_texel(i) run_texels[i]
#endif

void main() {
  int lane = int(gl_LocalInvocationID.x);
  ivec2 start = AXIS * int(gl_WorkGroupID.x) * COMPUTE_GROUP_SIZE + AXIS.yx * (int(gl_WorkGroupID.y) + u_first_row);
#ifndef METAL
  for (int i = lane; i < COMPUTE_GROUP_SIZE + 2 * u_reach; i += COMPUTE_GROUP_SIZE) {
    run_texels[i] = occlusion_at(start + AXIS * (i - u_reach));
  }
  barrier();
#endif

  ivec2 texel = start + AXIS * lane;
  vec4 centre = run_texel(lane + u_reach);
  vec3 normal = unpack_direction(centre.z);
  Mean mean = empty_mean();
  // In the fragment form's order (0, -1, 1, -2 ...), so that the sums round alike.
  for (int i = 0; i <= 2 * u_reach; i++) {
    int offset = (i & 1) == 0 ? i / 2 : -(i + 1) / 2;
    vec4 neighbour = run_texel(lane + u_reach + offset);
    add_neighbour(mean, texel + offset * AXIS, neighbour, neighbour_weight(offset, centre, normal, neighbour));
  }
  if (all(lessThan(texel, u_size))) {
    imageStore(occlusion_image, texel, centre.y > 0.0 ? blurred_texel(mean, centre) : vec4(0.0));
#ifdef DIRECTIONAL
    imageStore(open_light_image, texel, centre.y > 0.0 ? blurred_open_light(mean, centre) : vec4(0.0));
#endif
  }
}
