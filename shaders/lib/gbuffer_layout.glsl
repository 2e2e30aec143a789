// The layout of a surface buffer's maps. lib/surface_buffer.glsl says where its points lie.
//   depth     R32F      distance along the view; 0 on the background
//   surface   RGBA32UI  smooth normal, shading normal, geometric normal and DITHERED, tags
//   material  RGBA32UI  six halves of colour, three bytes of parameters, and a byte about the object. The colours'
//                       signs hold the texture mark
//   emission  RGBA32F   emission and coat (lib/coat.glsl); left out where the scene has neither, and no lobes
//   lobes     RGBA32F   the rarer lobes (lobes/records.glsl); left out where the scene has none
#include "lib/common.glsl"
#include "lib/halves.glsl"
#include "lib/octahedral.glsl"

#define TAG_HOLDOUT 0x80000000u
#define TAG_UNOCCLUDED 0x40000000u
// A ray hit has no indices. In their place: its path goes on along its traced lobe, which gets no other light.
#define TAG_FOLLOWED 1u
#define INDEX_BITS 15u
#define INDEX_MASK 0x7fffu
#define DITHERED 1u
// The direct light's alpha gains this much for each lamp in whose full shadow a pixel lies.
#define SHADOW_MARK (1.0 / 4096.0)

// Its lowest bit says whether the surface was dithered.
uint pack_geometric_normal(vec3 normal, bool dithered) {
  return (pack_normal(normal) & ~DITHERED) | uint(dithered);
}

vec3 unpack_geometric_normal(uint bits) {
  return unpack_normal(bits | DITHERED);
}

struct Material {
  vec3 diffuse;
  vec3 f0;  // the specular reflectance at normal incidence
  float roughness;
  float f90_weight;  // f90 = f0 + f90_weight (1 - f0)
  float dielectric_f0;  // of the layer over the diffuse base
  uint object_bits;  // CATCHER_BIT and RECEIVER_CLASS_BITS
  uint texture_mark;  // 1 to 63, by material, where its images were filtered over the whole pixel; else 0
  uvec4 records;  // of the lobes map
};

#define SIGNS 0x80008000u

uvec4 pack_material(Material m) {
  ivec3 bytes = ivec3(clamp(vec3(m.roughness, m.f90_weight, sqrt(m.dielectric_f0)), 0.0, 1.0) * 255.0 + 0.5);
  uvec3 colors = uvec3(pack_halves(m.diffuse.rg), pack_halves(vec2(m.diffuse.b, m.f0.r)), pack_halves(m.f0.gb));
  uint mark = (m.texture_mark & 7u) | (m.texture_mark >> 3u << 16u);
  return uvec4(
      colors | (uvec3(mark << 15u, mark << 14u, mark << 13u) & SIGNS),
      uint(bytes.x | (bytes.y << 8) | (bytes.z << 16)) | (m.object_bits << 24u));
}

Material unpack_material(uvec4 bits) {
  uint mark = ((bits.x & SIGNS) >> 15u) | ((bits.y & SIGNS) >> 14u) | ((bits.z & SIGNS) >> 13u);
  bits.xyz &= ~SIGNS;
  vec2 middle = unpack_halves(bits.y);
  vec3 bytes = vec3(ivec3(uvec3(bits.w, bits.w >> 8u, bits.w >> 16u) & 0xffu)) / 255.0;
  Material m;
  m.diffuse = vec3(unpack_halves(bits.x), middle.x);
  m.f0 = vec3(middle.y, unpack_halves(bits.z));
  m.roughness = bytes.x;
  m.f90_weight = bytes.y;
  m.dielectric_f0 = squared(bytes.z);
  m.object_bits = bits.w >> 24u;
  m.records = uvec4(0u);
  m.texture_mark = (mark & 7u) | (mark >> 16u << 3u);
  return m;
}

// Or a metal that takes no AO.
bool is_glass(uvec4 surface, Material material) {
  return (surface.w & TAG_UNOCCLUDED) != 0u && max_of(material.diffuse) < 0.02;
}
