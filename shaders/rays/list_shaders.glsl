// For each block of hits, a bit for each shader that it has. The blocks repeat side by side for more shaders.
layout(r32f) readonly uniform image2D shader_map;
uniform ivec4 u_area;  // the first and the last pixel
uniform int u_blocks_across;
out vec4 out_bits;

void main() {
  ivec2 block = ivec2(gl_FragCoord.xy);
  ivec2 corner = u_area.xy + ivec2(block.x % u_blocks_across, block.y) * COVERAGE_BLOCK;
  ivec4 first = 1 + SHADERS_PER_FLOAT * (4 * (block.x / u_blocks_across) + ivec4(0, 1, 2, 3));
  ivec4 bits = ivec4(0);
  for (int i = 0; i < COVERAGE_BLOCK * COVERAGE_BLOCK; i++) {
    ivec2 pixel = min(corner + ivec2(i % COVERAGE_BLOCK, i / COVERAGE_BLOCK), u_area.zw);
    ivec4 place = int(imageLoad(shader_map, pixel).x) - first;
    bits |= ivec4(lessThan(uvec4(place), uvec4(SHADERS_PER_FLOAT))) << (place & 31);
  }
  out_bits = vec4(bits);
}
