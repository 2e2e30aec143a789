// Which surfaces are smooth enough for a reflected ray in each pixel, and how its result is stored. The others
// take their reflection from the probes.
#include "lib/coat.glsl"
#include "lib/gbuffer_layout.glsl"
#include "lib/packing.glsl"
#ifdef ANISOTROPY
#include "lobes/anisotropy.glsl"
#endif

struct TracedLobe {
  vec3 normal;
  float roughness;
  vec3 stretch;
  bool is_coat;
  float share;  // of the lobe that the pixel's own ray stands for
  float albedo;  // roughly
  float prominence;  // about how much of the surface's ambient light is in this lobe
};

// The smoother of a surface's two lobes.
TracedLobe traced_lobe(Material material, Coat coat, uvec4 surface) {
  float base = max_of(material.f0) > 0.0 ? material.roughness : 1.0;
  TracedLobe lobe;
  lobe.is_coat = coat.albedo > 0.0 && coat.roughness <= base;
  lobe.normal = lobe.is_coat ? coat.normal : unpack_normal(surface.y);
  lobe.roughness = lobe.is_coat ? coat.roughness : base;
  lobe.stretch = vec3(0.0);
#ifdef ANISOTROPY
  lobe.stretch = lobe.is_coat ? vec3(0.0) : stretch_of(material.records);
#endif
  lobe.share = clamp01((ROUGHEST_TRACED - lobe.roughness) / 0.08);
  lobe.albedo = coat.albedo + (base < ROUGHEST_TRACED ? max_of(material.f0) : 0.0);
  lobe.prominence = lobe.albedo / max(coat.albedo + max_of(material.f0) + mean_of(material.diffuse), 1e-6);
  return lobe;
}

// What a pixel's ray has found, with all that the denoiser weighs it by.
struct TracedLight {
  vec3 radiance;
  float open;  // the share of the ray that is left to the environment map, or to the transparent film
  float depth;  // of the surface that it left; 0 for no ray
  float roughness;
  vec3 normal;
  vec2 weights;  // of the radiance and of the open share, among the neighbours' rays. Each is about 1
};

#define UNIT_WEIGHTS vec2(21.0, 36.0)

// The target holds floats, so each pair is kept from being a subnormal number, which a GPU may flush. The
// roughness takes the depth's lowest byte, which changes the depth by 0.003% at most. The last word has the normal,
// and the weights in thirds of an octave.
vec4 pack_traced_light(TracedLight light) {
  ivec2 normal = ivec2(to_octahedron(light.normal) * 255.0 + 255.5);
  ivec2 weights = ivec2(clamp(3.0 * log2(max(light.weights, 1e-6)) + UNIT_WEIGHTS + 0.5, vec2(0.0), vec2(31.0, 63.0)));
  uvec4 words = uvec4(
      pack_pair(light.radiance.r, max(light.radiance.g, 1e-30)), pack_pair(light.radiance.b, max(light.open, 1e-30)),
      (floatBitsToUint(light.depth) & ~0xffu) | uint(light.roughness * 255.0 + 0.5),
      uint(normal.x | (normal.y << 9) | (weights.x << 18) | (weights.y << 23) | (1 << 29)));
  return uintBitsToFloat(words);
}

TracedLight unpack_traced_light(vec4 texel) {
  uvec4 words = floatBitsToUint(texel);
  TracedLight light;
  light.radiance = uintBitsToFloat(uvec3(words.x << 16u, words.x & 0xffff0000u, words.y << 16u));
  light.open = uintBitsToFloat(words.y & 0xffff0000u);
  light.depth = texel.z;
  light.roughness = float(words.z & 0xffu) / 255.0;
  int last = int(words.w);
  light.normal = from_octahedron(vec2(ivec2(last & 511, (last >> 9) & 511) - 255) / 255.0);
  light.weights = exp2((vec2(ivec2((last >> 18) & 31, (last >> 23) & 63)) - UNIT_WEIGHTS) / 3.0);
  return light;
}
