// For passes that shade the G-buffer's pixels. A depth test keeps them off the background.
#include "lib/gbuffer_layout.glsl"
#include "lib/view.glsl"

layout(r32f) readonly uniform image2D depth_map;
layout(rgba32ui) readonly uniform uimage2D surface_map;
layout(rgba32ui) readonly uniform uimage2D material_map;

vec3 offset_of(ivec2 pixel, float depth) {
  return view_to_world(view_position(vec2(pixel) + 0.5, depth));
}

// For lights that a scene may lack, and that are then one black texel.
#define optional_texel(map, pixel) imageLoad(map, min(pixel, imageSize(map) - 1))
#define optional_fetch(map, pixel) texelFetch(map, min(pixel, textureSize(map, 0) - 1), 0)
