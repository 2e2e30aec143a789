// For each tile of a sun's shadow map: the least depth at an outline or crease, and the greatest depth.
// A penumbra can only start at such an edge. The map's layers lie side by side, and their tiles are
// stacked upward.
uniform sampler2D shadow_map;
uniform int u_tiles;
uniform vec4 u_layers[MOST_SHADOW_CASCADES];  // y: a texel's width, as a share of the depth range
out vec4 out_range;

void main() {
  ivec2 tile = ivec2(gl_FragCoord.xy);
  int layer = tile.y / u_tiles;
  vec2 whole = vec2(textureSize(shadow_map, 0));
  float size = whole.y;
  float least_bend = 0.5 * u_layers[layer].y + 1e-6;
  int pairs = int(ceil(size / float(2 * u_tiles)));
  vec2 corner = floor(vec2(tile % u_tiles) * size / float(u_tiles)) + vec2(float(layer) * size + 1.0, 1.0);
  vec2 range = vec2(1.0, 0.0);
  for (int y = 0; y < pairs; y++) {
    for (int x = 0; x < pairs; x++) {
      // On a plane, a block of four texels and the one diagonally on from it differ evenly.
      vec2 place = corner + vec2(2 * x, 2 * y);
      vec4 d = textureGather(shadow_map, place / whole);
      vec4 next = textureGather(shadow_map, (place + 1.0) / whole);
      vec4 bend = abs(vec4(next.xyz - d.xyz - (d.y - d.w), d.x + d.z - d.y - d.w));
      vec4 nearer = min(d, next);
      if (any(greaterThan(bend, vec4(least_bend)))) {
        range.x = min(min(range.x, nearer.x), min(nearer.y, min(nearer.z, nearer.w)));
      }
      vec4 farther = max(d, next);
      range.y = max(max(range.y, farther.x), max(farther.y, max(farther.z, farther.w)));
    }
  }
  out_range = vec4(range, 0.0, 0.0);
}
