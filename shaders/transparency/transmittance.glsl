// How light passes a transparent layer: the fifth target of its G-buffer.
#include "lib/common.glsl"
#include "lib/halves.glsl"

struct Transmittance {
  vec3 clear;
  vec3 transmitted;
  float weight;  // of the light that the layer's material sends
  float ior;  // negative for a thin wall
  float transmission_roughness;
  bool backfacing;
};

uvec4 pack_transmittance(Transmittance p) {
  uvec4 low = uvec4(vec4(sanitized(p.clear, 1.0), clamp01(p.weight)) * 65535.0 + 0.5);
  uvec3 transmitted = uvec3(sanitized(p.transmitted, 1.0) * 1023.0 + 0.5);
  uint transmission_roughness = uint(clamp01(p.transmission_roughness) * 255.0 + 0.5);
  return uvec4(
      low.x | (low.y << 16u),
      low.z | (low.w << 16u),
      transmitted.x | (transmitted.y << 10u) | (transmitted.z << 20u),
      pack_halves(vec2(clamp(abs(p.ior), 0.01, 100.0) * (p.ior < 0.0 ? -1.0 : 1.0), 0.0)) | (transmission_roughness << 16u) | (uint(p.backfacing) << 24u));
}

Transmittance unpack_transmittance(uvec4 bits) {
  Transmittance p;
  p.clear = vec3(uvec3(bits.x, bits.x >> 16u, bits.y) & 0xffffu) / 65535.0;
  p.weight = float(bits.y >> 16u) / 65535.0;
  p.transmitted = vec3(uvec3(bits.z, bits.z >> 10u, bits.z >> 20u) & 0x3ffu) / 1023.0;
  p.ior = unpack_halves(bits.w & 0xffffu).x;
  p.transmission_roughness = float((bits.w >> 16u) & 0xffu) / 255.0;
  p.backfacing = (bits.w >> 24u) != 0u;
  return p;
}
