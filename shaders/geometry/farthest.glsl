// The farthest depth in each block of 8 x 8 pixels. Nothing is farther than the background.
layout(r32f) readonly uniform image2D depth_map;
out float out_depth;

void main() {
  ivec2 last = imageSize(depth_map) - 1;
  float farthest = 0.0;
  for (int i = 0; i < 64; i++) {
    float depth = imageLoad(depth_map, min(8 * ivec2(gl_FragCoord.xy) + ivec2(i & 7, i >> 3), last)).x;
    farthest = max(farthest, depth > 0.0 ? depth : 1e30);
  }
  out_depth = farthest;
}
