// Turns "the line of sight reaches an opaque surface here" into a depth, for the passes that light it.
layout(r32f) readonly uniform image2D depth_map;
layout(rgba32f) readonly uniform image2D blocked_map;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  gl_FragDepth = float(imageLoad(depth_map, pixel).x == 0.0 || all(equal(imageLoad(blocked_map, pixel).rgb, vec3(1.0))));
}
