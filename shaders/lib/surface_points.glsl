// How a surface buffer's depth is to be read. The camera's buffer rebuilds each position from it. With
// STORED_POINTS the points may lie anywhere, and the "depth" is the width of the surface that a pixel covers.
#ifdef STORED_POINTS
uniform vec3 u_eye;

float footprint_at_depth(float depth) {
  return depth;
}
#else
#include "lib/view.glsl"

float footprint_at_depth(float depth) {
  return u_image_plane.x * spread_at(depth);
}
#endif
