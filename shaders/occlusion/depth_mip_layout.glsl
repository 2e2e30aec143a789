// Smaller copies of the depth map, to the right of the full one. Each keeps one real pixel per block, on
// a rotated grid (McGuire et al. 2012), so that a tap still lands exactly on a surface.

ivec2 kept_pixel(ivec2 block, int level) {
  return (block << level) + ((((block.yx & 1) * 2 + 1) << level) >> 2);
}

int mip_left(int level, int width) {
  int padded = (width + MIP_ALIGNMENT - 1) & ~(MIP_ALIGNMENT - 1);
  return 2 * padded - ((2 * padded) >> level);
}
