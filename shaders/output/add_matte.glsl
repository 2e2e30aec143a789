// Counts one sample's id in two of a pixel's Cryptomatte ranks, or hands it on to the next two.
// Friedman and Jones 2015.
layout(rgba32f) readonly uniform image2D id_map;  // an id for each kind of matte; alpha is 1 while it has no rank
layout(rgba32f) readonly uniform image2D rank_map;  // id, count, id, count
uniform int u_channel;
out vec4 out_ranks;
out vec4 out_unranked;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 ids = imageLoad(id_map, pixel);
  vec4 ranks = imageLoad(rank_map, pixel);
  float id = ids[u_channel];
  bool is_first = ids.a > 0.0 && (ranks.y == 0.0 || ranks.x == id);
  bool is_second = ids.a > 0.0 && !is_first && (ranks.w == 0.0 || ranks.z == id);
  out_ranks = vec4(is_first ? id : ranks.x, ranks.y + float(is_first), is_second ? id : ranks.z, ranks.w + float(is_second));
  out_unranked = vec4(ids.rgb, is_first || is_second ? 0.0 : ids.a);
}
