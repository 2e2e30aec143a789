// For passes that shade the frame, which is a window of the G-buffer.
#include "lib/gbuffer_layout.glsl"
#include "lib/view.glsl"

uniform sampler2D depth_map;
uniform usampler2D surface_map;
uniform usampler2D material_map;
uniform ivec2 u_gbuffer_offset;

ivec2 gbuffer_pixel() {
  return ivec2(gl_FragCoord.xy) + u_gbuffer_offset;
}

vec3 offset_of(ivec2 pixel, float depth) {
  return view_to_world(view_position(vec2(pixel) + 0.5, depth));
}
