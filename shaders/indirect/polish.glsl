// Which surfaces are smooth enough for a reflection of their own in each pixel, and how one is stored.
// The others take theirs from the probes.
#include "lib/coat.glsl"
#include "lib/gbuffer_layout.glsl"
#include "indirect/probe_layout.glsl"

// As in nodes/catalog/shaders.py.
#define ROUGHEST_POLISH 0.3
#define ROUGHEST_MIRROR 0.1

struct Polish {
  vec3 normal;
  float roughness;
  bool is_coat;
  float share;  // of the lobe that the pixel's own reflection stands for
};

// The smoother of a surface's two lobes.
Polish polish_of(Material material, Coat coat, uvec4 surface) {
  float base = max_of(material.specular) > 0.0 ? material.roughness : 1.0;
  Polish polish;
  polish.is_coat = coat.albedo > 0.0 && coat.roughness <= base;
  polish.normal = polish.is_coat ? coat.normal : unpack_normal(surface.y);
  polish.roughness = polish.is_coat ? coat.roughness : base;
  polish.share = clamp01((ROUGHEST_POLISH - polish.roughness) / 0.08);
  return polish;
}

// `seen` is the radiance of the scene in the lobe, and the share of the lobe that is open to the world.
// The depth is 0 where there is no reflection.
uvec4 pack_reflection(vec4 seen, float depth, uint normal_and_roughness) {
  return uvec4(pack_pair(seen.x, seen.y), pack_pair(seen.z, seen.w), floatBitsToUint(depth), normal_and_roughness);
}

vec4 unpack_reflection(uvec4 bits) {
  return uintBitsToFloat(uvec4(bits.x << 16u, bits.x & 0xffff0000u, bits.y << 16u, bits.y & 0xffff0000u));
}
