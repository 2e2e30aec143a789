// For passes that shade the G-buffer's pixels. A depth test keeps them off the background.
#include "lib/gbuffer_layout.glsl"
#include "lib/view.glsl"

uniform sampler2D depth_map;
uniform usampler2D surface_map;
uniform usampler2D material_map;

vec3 offset_of(ivec2 pixel, float depth) {
  return view_to_world(view_position(vec2(pixel) + 0.5, depth));
}

// For lights that a scene may lack, and that are then one black texel.
vec4 optional_texel(sampler2D map, ivec2 pixel) {
  return texelFetch(map, min(pixel, textureSize(map, 0) - 1), 0);
}
