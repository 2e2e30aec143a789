// The world's node tree, as a function of direction.
#include "lib/view.glsl"
#include "nodes/interface.glsl"

// Far above any sun, and low enough that sums of it stay finite.
#define BRIGHTEST_WORLD 1e12

vec4 object_column(int column) {
  return vec4(equal(ivec4(0, 1, 2, -1), ivec4(column)));
}

#include <tree>

// `point` says what kind of ray it is.
vec3 world_radiance_for(ShadingPoint point, vec3 direction) {
  point.position = point.offset = point.local_position = direction;
  point.normal = point.true_normal = point.incoming = -direction;
  return sanitized(node_tree(point).emission, BRIGHTEST_WORLD);
}

vec3 world_radiance(vec3 direction, int ray) {
  return world_radiance_for(new_point(ray), direction);
}
