// The G-buffer's layout. Position is not stored: it is rebuilt from the depth.
//   depth     R32F      distance along the view; 0 on the background
//   surface   RGBA32UI  smooth normal, shading normal, facet normal and DITHERED, tags
//   material  RGBA32UI  six halves of colour, three bytes of parameters, and the look. The colours' signs hold the
//                       texture mark
//   emission  RGBA32F   emission and coat (lib/coat.glsl); left out where the scene has neither
#include "lib/common.glsl"
#include "lib/halves.glsl"
#include "lib/octahedral.glsl"

#define TAG_HOLDOUT 0x80000000u
#define TAG_UNOCCLUDED 0x40000000u
#define INDEX_BITS 15u
#define INDEX_MASK 0x7fffu
#define DITHERED 1u
#define LOOK_CATCHER 0x80u
#define LOOK_RECEIVER 0x7fu  // its class in light linking

// The facet's normal gives up its lowest bit.
uint pack_facet(vec3 normal, bool dithered) {
  return (pack_normal(normal) & ~DITHERED) | uint(dithered);
}

vec3 unpack_facet(uint bits) {
  return unpack_normal(bits | DITHERED);
}

// The reflectance is specular + edge * (1 - specular) * (1 - cos)^5.
struct Material {
  vec3 diffuse;
  vec3 specular;
  float roughness;
  float edge;
  float cover;  // the head-on reflectance of the layer over the diffuse base
  uint look;  // the object's: LOOK_CATCHER and LOOK_RECEIVER
  uint texture_mark;  // 1 to 63, by material, where its images were filtered over the whole pixel; else 0
};

#define SIGNS 0x80008000u

uvec4 pack_material(Material m) {
  ivec3 bytes = ivec3(clamp(vec3(m.roughness, m.edge, sqrt(m.cover)), 0.0, 1.0) * 255.0 + 0.5);
  uvec3 colors = uvec3(pack_halves(m.diffuse.rg), pack_halves(vec2(m.diffuse.b, m.specular.r)), pack_halves(m.specular.gb));
  uint mark = (m.texture_mark & 7u) | (m.texture_mark >> 3u << 16u);
  return uvec4(
      colors | (uvec3(mark << 15u, mark << 14u, mark << 13u) & SIGNS),
      uint(bytes.x | (bytes.y << 8) | (bytes.z << 16)) | (m.look << 24u));
}

Material unpack_material(uvec4 bits) {
  uint mark = ((bits.x & SIGNS) >> 15u) | ((bits.y & SIGNS) >> 14u) | ((bits.z & SIGNS) >> 13u);
  bits.xyz &= ~SIGNS;
  vec2 middle = unpack_halves(bits.y);
  vec3 bytes = vec3(ivec3(uvec3(bits.w, bits.w >> 8u, bits.w >> 16u) & 0xffu)) / 255.0;
  Material m;
  m.diffuse = vec3(unpack_halves(bits.x), middle.x);
  m.specular = vec3(middle.y, unpack_halves(bits.z));
  m.roughness = bytes.x;
  m.edge = bytes.y;
  m.cover = squared(bytes.z);
  m.look = bits.w >> 24u;
  m.texture_mark = (mark & 7u) | (mark >> 16u << 3u);
  return m;
}
