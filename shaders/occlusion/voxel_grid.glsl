// One bit per voxel, in bricks of 4 x 4 x 2. All grids share one texture, 2048 bricks to a row.

// `shape` is the grid's size in bricks, and its first brick.
ivec2 brick_texel(ivec3 voxel, ivec4 shape) {
  int brick = shape.w + ((voxel.z >> 1) * shape.y + (voxel.y >> 2)) * shape.x + (voxel.x >> 2);
  return ivec2(brick & 2047, brick >> 11);
}

uint voxel_bit(ivec3 voxel) {
  return 1u << uint((voxel.x & 3) | ((voxel.y & 3) << 2) | ((voxel.z & 1) << 4));
}

bool is_in_grid(ivec3 voxel, ivec4 shape) {
  return all(lessThan(uvec3(voxel), uvec3(shape.xyz * ivec3(4, 4, 2))));
}
