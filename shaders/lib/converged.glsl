// What geometry/convergence.glsl found. It marks one side of an edge, so the pixels to the left and below count too.

uniform sampler2D converged_map;

// Negative where the pixel needs every sample.
float converged_depth(ivec2 pixel) {
  vec4 around = textureGather(converged_map, vec2(pixel) / vec2(textureSize(converged_map, 0)));
  return min(min(around.x, around.y), min(around.z, around.w));
}
