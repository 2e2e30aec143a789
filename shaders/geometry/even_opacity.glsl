// A tree that is only more or less transparent.
layout(std140) uniform vec4 node_values[2];
#include "nodes/surface.glsl"

Surface node_tree(ShadingPoint point) {
  return transparent_surface(vec3(node_values[1].x));
}
