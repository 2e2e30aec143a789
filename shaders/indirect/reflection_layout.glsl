// Which surfaces are smooth enough for a reflection of their own in each pixel, and how one is stored.
// The others take theirs from the probes.
#include "lib/coat.glsl"
#include "lib/gbuffer_layout.glsl"
#include "indirect/probe_layout.glsl"

struct TracedLobe {
  vec3 normal;
  float roughness;
  bool is_coat;
  float share;  // of the lobe that the pixel's own reflection stands for
};

// The smoother of a surface's two lobes.
TracedLobe traced_lobe(Material material, Coat coat, uvec4 surface) {
  float base = max_of(material.f0) > 0.0 ? material.roughness : 1.0;
  TracedLobe lobe;
  lobe.is_coat = coat.albedo > 0.0 && coat.roughness <= base;
  lobe.normal = lobe.is_coat ? coat.normal : unpack_normal(surface.y);
  lobe.roughness = lobe.is_coat ? coat.roughness : base;
  lobe.share = clamp01((ROUGHEST_TRACED - lobe.roughness) / 0.08);
  return lobe;
}

// Stores a number in 0..1 in the depth's lowest byte, which changes the depth by 0.003% at most. Depth 0 means no reflection.
float with_byte(float depth, float number) {
  return uintBitsToFloat((floatBitsToUint(depth) & ~0xffu) | uint(number * 255.0 + 0.5));
}

float byte_in(float depth) {
  return float(floatBitsToUint(depth) & 0xffu) / 255.0;
}

// `seen` is the radiance of the scene in the lobe, and the share of the lobe that is open to the world. Rays
// borrow float targets, so each pair is kept from being a subnormal number, which a GPU may flush.
vec4 pack_ray(vec4 seen, float depth_and_roughness, float normal) {
  uvec2 pairs = uvec2(pack_pair(seen.x, max(seen.y, 1e-30)), pack_pair(seen.z, max(seen.w, 1e-30)));
  return vec4(uintBitsToFloat(pairs), depth_and_roughness, normal);
}

vec4 seen_by(vec4 ray) {
  uvec2 bits = floatBitsToUint(ray.xy);
  return uintBitsToFloat(uvec4(bits.x << 16u, bits.x & 0xffff0000u, bits.y << 16u, bits.y & 0xffff0000u));
}

// Once it is smoothed, a reflection takes half the room.
uvec4 pack_reflection(vec4 seen, float depth) {
  return uvec4(pack_radiance(seen.rgb), floatBitsToUint(with_byte(depth, clamp01(seen.a))), 0u, 0u);
}

vec4 unpack_reflection(uvec4 bits) {
  return vec4(unpack_radiance(bits.x), byte_in(uintBitsToFloat(bits.y)));
}
