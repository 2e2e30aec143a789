// One bit per voxel, in bricks of 4 x 4 x 2. All grids share one texture.
#include "lib/common.glsl"

#define BRICK ivec3(BRICK_WIDTH, BRICK_WIDTH, BRICK_HEIGHT)

// `shape` is the grid's size in bricks, and its first brick.
int brick_of(ivec3 voxel, ivec4 shape) {
  return shape.w + ((voxel.z >> 1) * shape.y + (voxel.y >> 2)) * shape.x + (voxel.x >> 2);
}

ivec2 brick_texel(int brick) {
  return list_texel(brick, BRICK_ROW_BITS);
}

int bit_of(ivec3 voxel) {
  return (voxel.x & 3) | ((voxel.y & 3) << 2) | ((voxel.z & 1) << 4);
}

// Without image atomics, a slab of the grid is first drawn with a texel per voxel: 4 x 8 for a brick.
ivec2 loose_texel(int brick, int bit) {
  return brick_texel(brick) * ivec2(4, 8) + ivec2(bit & 3, bit >> 2);
}

bool is_in_grid(ivec3 voxel, ivec4 shape) {
  return all(lessThan(uvec3(voxel), uvec3(shape.xyz * BRICK)));
}
