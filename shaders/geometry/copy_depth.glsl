layout(r32f) readonly uniform image2D depth_map;
out float out_depth;

void main() {
  out_depth = imageLoad(depth_map, ivec2(gl_FragCoord.xy)).x;
}
