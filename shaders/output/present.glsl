// Draws the picture into the viewport, in scene-linear colour, with depth for the overlays.
uniform sampler2D color_map;
uniform sampler2D depth_map;
uniform ivec2 u_origin;
uniform mat4 u_projection;
out vec4 out_color;

#define LARGEST_HALF 65000.0

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) - u_origin;
  ivec2 inside = clamp(pixel, ivec2(0), textureSize(depth_map, 0) - 1);
  vec4 clip = u_projection * vec4(0.0, 0.0, -texelFetch(depth_map, inside, 0).x, 1.0);
  bool drawn = all(equal(pixel, inside));
  out_color = drawn ? min(texelFetch(color_map, inside, 0), LARGEST_HALF) : vec4(0.0);
  gl_FragDepth = drawn ? clamp(clip.z / clip.w * 0.5 + 0.5, 0.0, 1.0) : 1.0;
}
