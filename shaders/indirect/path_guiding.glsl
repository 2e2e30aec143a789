// Directions as two numbers under GUIDE_BINS: a bin of the octahedral square, and a texel within that bin. Both run
// in Z order, so that near numbers lie near.
#include "lib/octahedral.glsl"

vec2 z_order_place(int number) {
  ivec2 bits = ivec2(number, number >> 1) & 0x55;
  bits = (bits | (bits >> 1)) & 0x33;
  return vec2((bits | (bits >> 2)) & 15);
}

vec2 octahedron_at(int bin, int texel, vec2 inside) {
  return (16.0 * z_order_place(bin) + z_order_place(texel) + inside) / 128.0 - 1.0;
}

// The texel in x, and the bin in y.
ivec2 numbers_of(vec3 direction) {
  ivec2 bits = min(ivec2(to_octahedron(direction) * 128.0 + 128.0), ivec2(255));
  bits = (bits | (bits << 4)) & 0x0f0f;
  bits = (bits | (bits << 2)) & 0x3333;
  bits = (bits | (bits << 1)) & 0x5555;
  int number = bits.x | (bits.y << 1);
  return ivec2(number & (GUIDE_BINS - 1), number >> 8);
}

// Solid angle per area of the square.
float octahedral_stretch(vec3 direction) {
  float sum = abs(direction.x) + abs(direction.y) + abs(direction.z);
  return sum * sum * sum;
}
