// How light passes a surface. A transparent layer and a buffer of ray hits each have a map of it.
#include "lib/halves.glsl"
#include "lib/packing.glsl"

struct Transmittance {
  vec3 clear;  // what passes straight on
  vec3 transmitted;  // what is refracted
  float weight;  // of the light that the surface's own material sends
  float ior;  // negative for a thin wall
  float roughness;
  vec3 absorption;  // inside the solid
  bool backfacing;
};

uvec4 pack_transmittance(Transmittance t) {
  ivec3 clear = ivec3(sanitized(t.clear, 1.0) * vec3(2047.0, 2047.0, 1023.0) + 0.5);
  ivec3 transmitted = ivec3(sanitized(t.transmitted, 1.0) * 1023.0 + 0.5);
  float ior = clamp(abs(t.ior), 0.01, 100.0) * (t.ior < 0.0 ? -1.0 : 1.0);
  return uvec4(
      uint(clear.x | (clear.y << 11)) | (uint(clear.z) << 22u),
      uint(transmitted.x | (transmitted.y << 10) | (transmitted.z << 20) | (int(t.backfacing) << 30)),
      pack_absorption(sanitized(t.absorption, 1e9), 8) | (uint(clamp01(t.roughness) * 255.0 + 0.5) << 24u),
      pack_halves(vec2(ior, 0.0)) | (uint(clamp01(t.weight) * 65535.0 + 0.5) << 16u));
}

Transmittance unpack_transmittance(uvec4 bits) {
  Transmittance t;
  t.clear = vec3(ivec3(uvec3(bits.x, bits.x >> 11u, bits.x >> 22u) & 2047u)) / vec3(2047.0, 2047.0, 1023.0);
  t.transmitted = vec3(ivec3(uvec3(bits.y, bits.y >> 10u, bits.y >> 20u) & 1023u)) / 1023.0;
  t.backfacing = (bits.y >> 30u) != 0u;
  t.absorption = unpack_absorption(bits.z, 8);
  t.roughness = float(bits.z >> 24u) / 255.0;
  t.ior = unpack_halves(bits.w & 0xffffu).x;
  t.weight = float(bits.w >> 16u) / 65535.0;
  return t;
}

// The index of refraction less 1, times the share of the passing light that is refracted.
float refractivity_of(Transmittance t) {
  float refracted = mean_of(t.transmitted) / max(mean_of(t.transmitted + t.clear), 1e-6);
  return t.ior > 0.0 ? abs(t.ior - 1.0) * refracted : 0.0;
}
