// Turns "a surface was drawn here" into a depth, for the passes that follow to test against.
uniform sampler2D depth_map;

void main() {
  gl_FragDepth = float(texelFetch(depth_map, ivec2(gl_FragCoord.xy), 0).x == 0.0);
}
