// For each block of a map: how many of its pixels are above zero, and the greatest.
layout(r32f) readonly uniform image2D value_map;
uniform ivec4 u_area;  // the first and the last pixel
out vec4 out_coverage;

void main() {
  ivec2 corner = u_area.xy + ivec2(gl_FragCoord.xy) * COVERAGE_BLOCK;
  out_coverage = vec4(0.0);
  for (int i = 0; i < COVERAGE_BLOCK * COVERAGE_BLOCK; i++) {
    ivec2 pixel = corner + ivec2(i % COVERAGE_BLOCK, i / COVERAGE_BLOCK);
    float value = all(lessThanEqual(pixel, u_area.zw)) ? imageLoad(value_map, min(pixel, u_area.zw)).x : 0.0;
    out_coverage.xy = vec2(out_coverage.x + float(value > 0.0), max(out_coverage.y, value));
  }
}
