// View-space normals rebuilt from the depth map.
#include "occlusion/estimators/interface.glsl"

// The step to whichever neighbour continues the surface better.
vec3 surface_step(ivec2 pixel, ivec2 axis, float depth) {
  ivec2 last = u_view_size - 1;
  vec4 around;
  for (int i = 0; i < 4; i++) {
    ivec2 other = pixel + axis * (i < 2 ? i - 2 : i - 1);
    float found = imageLoad(depth_map, clamp(other, ivec2(0), last)).x;
    around[i] = is_inside(other, u_view_size) && found > 0.0 ? found : depth * 1e3;
  }
  bool backward = abs(2.0 * around.y - around.x - depth) < abs(2.0 * around.z - around.w - depth);
  float side = backward ? -1.0 : 1.0;
  vec2 centre = vec2(pixel) + 0.5;
  vec3 neighbour = view_position(centre + side * vec2(axis), backward ? around.y : around.z);
  return side * (neighbour - view_position(centre, depth)) / depth;
}

vec3 normal_from_depth(ivec2 pixel, float depth, vec3 otherwise) {
  return unit_or(cross(surface_step(pixel, ivec2(1, 0), depth), surface_step(pixel, ivec2(0, 1), depth)), otherwise);
}
