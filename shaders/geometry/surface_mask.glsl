// Turns "a surface was drawn here" into a depth, for the passes that follow to test against.
layout(r32f) readonly uniform image2D depth_map;

void main() {
  gl_FragDepth = float(imageLoad(depth_map, ivec2(gl_FragCoord.xy)).x == 0.0);
}
