// Averages each surfel's light with its neighbours', and finds those twice as far away for the next round.
#include "indirect/rows.glsl"

layout(rgba32f) readonly uniform image2D gathered_map;
layout(rgba32f) readonly uniform image2D neighbour_map;
out vec4 out_gathered;
out vec4 out_neighbours;

void main() {
  ivec4 near = ivec4(imageLoad(neighbour_map, ivec2(gl_FragCoord.xy)));
  ivec2 a = surfel_texel(near.x);
  ivec2 b = surfel_texel(near.y);
  ivec2 c = surfel_texel(near.z);
  ivec2 d = surfel_texel(near.w);
  out_gathered = 0.2 * (imageLoad(gathered_map, ivec2(gl_FragCoord.xy)) + imageLoad(gathered_map, a) +
                        imageLoad(gathered_map, b) + imageLoad(gathered_map, c) + imageLoad(gathered_map, d));
  out_neighbours = vec4(imageLoad(neighbour_map, a).x, imageLoad(neighbour_map, b).y, imageLoad(neighbour_map, c).z,
                        imageLoad(neighbour_map, d).w);
}
