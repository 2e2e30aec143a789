// For passes that shade the G-buffer's pixels. A depth test keeps them off the background.
#include "lib/gbuffer_layout.glsl"
#include "lib/view.glsl"

layout(r32f) readonly uniform image2D depth_map;
layout(rgba32ui) readonly uniform uimage2D surface_map;
layout(rgba32ui) readonly uniform uimage2D material_map;

vec3 offset_of(ivec2 pixel, float depth) {
  return view_to_world(view_position(vec2(pixel) + 0.5, depth));
}
