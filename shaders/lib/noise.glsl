// Per-pixel offsets for sampling patterns.

// Jimenez 2014: neighbouring pixels get well-spread values.
float interleaved_gradient_noise(ivec2 pixel) {
  return fract(52.9829189 * fract(dot(vec2(pixel & 4095), vec2(0.06711056, 0.00583715))));
}

uint scrambled(uint seed) {
  seed = (seed ^ (seed >> 16u)) * 0x7feb352du;
  seed = (seed ^ (seed >> 15u)) * 0x846ca68bu;
  return seed ^ (seed >> 16u);
}

vec2 white_noise(ivec2 pixel) {
  uint random = scrambled(uint(pixel.x * 7919 + pixel.y));
  return vec2(ivec2(random & 0xffffu, random >> 16u)) / 65536.0;
}

// A rank-1 lattice over the pixels. Its steps were searched for, so that the error of a pattern that is turned by
// x and shifted by y falls at the high frequencies that AO's blur removes.
vec2 lattice_noise(ivec2 pixel) {
  ivec2 wrapped = pixel & 0x3fff;
  return vec2((wrapped.x * ivec2(19595, 42063) + wrapped.y * ivec2(36259, 45863)) & 0xffff) / 65536.0;
}

// Sixteen strata in each coordinate that repeat every four pixels, so that a blur averages one of each.
// Jitter within them keeps that from showing as bands.
vec2 tiled_noise(ivec2 pixel) {
  int diagonal = pixel.x ^ pixel.y;
  int bayer = ((diagonal & 1) << 3) | ((pixel.y & 1) << 2) | (diagonal & 2) | ((pixel.y & 2) >> 1);
  return (vec2(bayer, (bayer * 7) & 15) + white_noise(pixel)) / 16.0;
}
