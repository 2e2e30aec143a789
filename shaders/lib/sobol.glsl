// Sobol points in two dimensions, shuffled and Owen-scrambled by a hash (Burley 2020). Each seed gives a sequence
// that is well spread in itself, and has nothing to do with any other.
#include "lib/noise.glsl"

uint reversed_bits(uint x) {
  x = ((x >> 1u) & 0x55555555u) | ((x & 0x55555555u) << 1u);
  x = ((x >> 2u) & 0x33333333u) | ((x & 0x33333333u) << 2u);
  x = ((x >> 4u) & 0x0f0f0f0fu) | ((x & 0x0f0f0f0fu) << 4u);
  x = ((x >> 8u) & 0x00ff00ffu) | ((x & 0x00ff00ffu) << 8u);
  return (x >> 16u) | (x << 16u);
}

// A permutation in which each bit depends only on those below it. The factors are Vegdahl's, of 2021.
uint nested_permutation(uint x, uint seed) {
  x ^= x * 0x3d20adeau;
  x = (x + seed) * ((seed >> 16u) | 1u);
  x ^= x * 0x05526c56u;
  return x ^ (x * 0x53a22864u);
}

// The second dimension's matrix is Pascal's triangle, modulo 2.
uint times_pascal(uint x) {
  x ^= (x & 0xaaaaaaaau) >> 1u;
  x ^= (x & 0xccccccccu) >> 2u;
  x ^= (x & 0xf0f0f0f0u) >> 4u;
  x ^= (x & 0xff00ff00u) >> 8u;
  return x ^ (x >> 16u);
}

float unit_float(uint bits) {
  return float(int(bits >> 8u)) / 16777216.0;
}

vec2 sobol_point(int index, uint seed) {
  uint shuffled = reversed_bits(nested_permutation(reversed_bits(uint(index)), seed));
  uint x = nested_permutation(shuffled, scrambled(seed + 1u));
  uint y = nested_permutation(times_pascal(shuffled), scrambled(seed + 2u));
  return vec2(unit_float(reversed_bits(x)), unit_float(reversed_bits(y)));
}
