// Counts a layer's pixels in each block.
layout(r32f) readonly uniform image2D depth_map;
out vec4 out_count;

void main() {
  ivec2 corner = ivec2(gl_FragCoord.xy) * COVERAGE_BLOCK;
  ivec2 last = imageSize(depth_map) - 1;
  float count = 0.0;
  for (int i = 0; i < COVERAGE_BLOCK * COVERAGE_BLOCK; i++) {
    count += float(imageLoad(depth_map, min(corner + ivec2(i % COVERAGE_BLOCK, i / COVERAGE_BLOCK), last)).x > 0.0);
  }
  out_count = vec4(count);
}
