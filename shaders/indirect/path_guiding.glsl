// Directions in 256 bins of the octahedral square, numbered in Z order so that near numbers lie near.
#include "lib/octahedral.glsl"

uniform ivec2 u_guide_tiles;

vec3 direction_in(int bin, vec2 inside) {
  ivec2 bits = ivec2(bin, bin >> 1) & 0x55;
  bits = (bits | (bits >> 1)) & 0x33;
  return from_octahedron((vec2((bits | (bits >> 2)) & 15) + inside) / 8.0 - 1.0);
}

int bin_of(vec2 octahedron) {
  ivec2 bits = min(ivec2(octahedron * 8.0 + 8.0), ivec2(15));
  bits = (bits | (bits << 2)) & 0x33;
  bits = (bits | (bits << 1)) & 0x55;
  return bits.x | (bits.y << 1);
}

// Solid angle per area of the square.
float octahedral_stretch(vec3 direction) {
  float sum = abs(direction.x) + abs(direction.y) + abs(direction.z);
  return sum * sum * sum;
}
