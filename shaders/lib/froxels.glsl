// Grids that fan out from the eye (Hillaire 2015): one over the frame, and a coarse one over all directions, for
// mirrors and glass. Their slices grow with the distance, and lie side by side in an atlas.
#include "lib/media.glsl"
#include "lib/octahedral.glsl"

uniform mat3 u_fog_to_view;
uniform vec4 u_fog_plane;  // the frame's corner and size on the image plane
uniform float u_fog_orthographic;
uniform vec3 u_fog_depths;  // the first depth; and depth + y grows by e^z from the first to the last
uniform vec4 u_frame_froxels;  // the size, and FOG_TILES
uniform vec4 u_sphere_froxels;
uniform vec3 u_fog_color;  // the mean light per unit of optical depth, for fog that is too thin for the grids

// From 0 to 1 over the slices.
float slice_of(float depth) {
  return log((max(depth, u_fog_depths.x) + u_fog_depths.y) / (u_fog_depths.x + u_fog_depths.y)) / u_fog_depths.z;
}

float depth_of_slice(float slice) {
  return (u_fog_depths.x + u_fog_depths.y) * exp(slice * u_fog_depths.z) - u_fog_depths.y;
}

// Both give a place in the grid's unit cube.
vec3 in_frame_froxels(vec3 offset) {
  vec3 v = u_fog_to_view * offset;
  float spread = u_fog_orthographic > 0.5 ? 1.0 : max(-v.z, 1e-20);
  return vec3((v.xy / spread - u_fog_plane.xy) / u_fog_plane.zw, slice_of(-v.z));
}

vec3 in_sphere_froxels(vec3 offset) {
  return vec3(0.5 + 0.5 * to_octahedron(offset + 1e-20), slice_of(length(offset)));
}
