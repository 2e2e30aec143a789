// Draws the picture into the viewport, in scene-linear colour, with depth for the overlays.
uniform sampler2D color_map;
uniform sampler2D depth_map;  // 0 where there is no surface
uniform ivec4 u_corners;  // the first and last pixel that are drawn
uniform int u_pixel_size;
uniform mat4 u_projection;
out vec4 out_color;

#define LARGEST_HALF 65000.0

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  ivec2 inside = clamp(pixel, u_corners.xy, u_corners.zw);
  ivec2 texel = inside / u_pixel_size - u_corners.xy / u_pixel_size;
  float depth = texelFetch(depth_map, texel, 0).x;
  vec4 clip = u_projection * vec4(0.0, 0.0, -depth, 1.0);
  bool drawn = all(equal(pixel, inside));
  out_color = drawn ? min(texelFetch(color_map, texel, 0), LARGEST_HALF) : vec4(0.0);
  gl_FragDepth = drawn && depth != 0.0 ? clamp(clip.z / clip.w * 0.5 + 0.5, 0.0, 1.0) : 1.0;
}
