// Packs a slab of loose voxels into its bricks.
#include "occlusion/voxel_grid.glsl"

layout(r8ui) readonly uniform uimage2D loose_map;
uniform ivec2 u_bricks;  // the slab's first, and how many it has
out uint out_brick;

void main() {
  int brick = (int(gl_FragCoord.y) << BRICK_ROW_BITS) + int(gl_FragCoord.x) - u_bricks.x;
  if (brick < 0 || brick >= u_bricks.y) {
    discard;
  }
  out_brick = 0u;
  for (int bit = 0; bit < 32; bit++) {
    out_brick |= imageLoad(loose_map, loose_texel(brick, bit)).x << uint(bit);
  }
}
