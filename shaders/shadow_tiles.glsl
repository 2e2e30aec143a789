// The least and greatest depth in each tile of a sun's shadow map. Its layers lie side by side, and their tiles
// are stacked upward.
uniform sampler2D shadow_map;
uniform int u_tiles;
out vec4 out_range;

void main() {
  ivec2 tile = ivec2(gl_FragCoord.xy);
  vec2 whole = vec2(textureSize(shadow_map, 0));
  float size = whole.y;
  int pairs = int(ceil(size / float(2 * u_tiles)));
  vec2 corner = floor(vec2(tile % u_tiles) * size / float(u_tiles)) + vec2(float(tile.y / u_tiles) * size, 0.0);
  vec2 range = vec2(1.0, 0.0);
  for (int y = 0; y < pairs; y++) {
    for (int x = 0; x < pairs; x++) {
      vec4 d = textureGather(shadow_map, (corner + vec2(2 * x + 1, 2 * y + 1)) / whole);
      range = vec2(min(min(range.x, d.x), min(d.y, min(d.z, d.w))), max(max(range.y, d.x), max(d.y, max(d.z, d.w))));
    }
  }
  out_range = vec4(range, 0.0, 0.0);
}
