// Colours and numbers of any size, in few bits.
#include "lib/common.glsl"

// Keeps the upper half of each float.
uint pack_pair(float low, float high) {
  return ((floatBitsToUint(low) + 0x8000u) >> 16u) | ((floatBitsToUint(high) + 0x8000u) & 0xffff0000u);
}

vec3 three_bytes(uint bits) {
  int value = int(bits);
  return vec3(ivec3(value & 255, (value >> 8) & 255, (value >> 16) & 255));
}

// A byte for each colour under a shared exponent.
uint pack_radiance(vec3 radiance) {
  uint exponent = clamp(floatBitsToUint(max_of(radiance)) >> 23u, 1u, 250u) + 1u;
  uvec3 bytes = uvec3(min(radiance / uintBitsToFloat(exponent << 23u), vec3(1.0)) * 255.0 + 0.5);
  return bytes.x | (bytes.y << 8u) | (bytes.z << 16u) | (exponent << 24u);
}

vec3 unpack_radiance(uint bits) {
  return three_bytes(bits) * (uintBitsToFloat((bits >> 24u) << 23u) / 255.0);
}

// Absorption per unit of length: a logarithm of `bits` bits for each colour, from 2^-10 to 2^15.6. 0 stays 0.
uint pack_absorption(vec3 absorption, int bits) {
  float steps = float(1 << bits);
  ivec3 codes = ivec3(clamp((log2(max(absorption, 1e-9)) + 10.0) * (steps / 25.6) + 0.5, 0.0, steps - 1.0));
  return uint(codes.x | (codes.y << bits) | (codes.z << (2 * bits)));
}

vec3 unpack_absorption(uint word, int bits) {
  vec3 codes = vec3(ivec3(int(word), int(word) >> bits, int(word) >> (2 * bits)) & ((1 << bits) - 1));
  return exp2(codes * (25.6 / float(1 << bits)) - 10.0) * step(0.5, codes);
}
