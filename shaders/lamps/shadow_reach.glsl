// For each tile, the depth of the nearest caster whose penumbra can reach it. That bounds the blocker
// search, which then costs next to nothing on open ground.
layout(rg32f) readonly uniform image2D tile_map;
uniform int u_tiles;
uniform vec4 u_layers[MOST_SHADOW_CASCADES];  // x: the tiles that a penumbra crosses over the whole depth range
out vec4 out_nearest;

void main() {
  ivec2 tile = ivec2(gl_FragCoord.xy);
  int layer = tile.y / u_tiles;
  ivec2 low = ivec2(0, layer * u_tiles);
  float spread = u_layers[layer].x;
  int reach = int(min(spread + 1.0, float(u_tiles)));
  float deepest = imageLoad(tile_map, tile).y;
  float nearest = 1.0;
  for (int y = -reach; y <= reach; y++) {
    for (int x = -reach; x <= reach; x++) {
      vec2 edge = imageLoad(tile_map, clamp(tile + ivec2(x, y), low, low + u_tiles - 1)).xy;
      float gap = length(vec2(max(abs(ivec2(x, y)) - 1, 0)));
      // Under a caster the map does not show the receiver, but the far side of the edge does.
      nearest = gap <= max(max(deepest, edge.y) - edge.x, 0.0) * spread ? min(nearest, edge.x) : nearest;
    }
  }
  out_nearest = vec4(nearest);
}
