// Two floats in 16 bits each. Metal has neither packHalf2x16 nor unpackHalf2x16, so call these instead.

#ifdef METAL
// Magnitudes stop at the largest half. Integer steps stand in for subnormals, which a GPU may flush.
uint pack_halves(vec2 v) {
  vec2 size = min(abs(v), vec2(65504.0));
  uvec2 normal = (floatBitsToUint(max(size, vec2(6.103515625e-5))) - 0x37fff000u) >> 13u;
  uvec2 bits = normal - 1024u + uvec2(min(size, vec2(6.103515625e-5)) * 16777216.0 + 0.5);
  bits |= (floatBitsToUint(v) >> 16u) & 0x8000u;
  return bits.x | (bits.y << 16u);
}

vec2 unpack_halves(uint both) {
  uvec2 bits = uvec2(both & 0xffffu, both >> 16u);
  uvec2 size = bits & 0x7fffu;
  vec2 normal = uintBitsToFloat((max(size, uvec2(1024u)) << 13u) + 0x38000000u);
  vec2 value = normal - vec2(1024u - min(size, uvec2(1024u))) / 16777216.0;
  return uintBitsToFloat(floatBitsToUint(value) | ((bits & 0x8000u) << 16u));
}
#else
uint pack_halves(vec2 v) {
  return packHalf2x16(v);
}

vec2 unpack_halves(uint both) {
  return unpackHalf2x16(both);
}
#endif
