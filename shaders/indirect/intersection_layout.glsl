// What is known of the surfaces between two cells' centres, while a cascade is drawn.
//   span  R32F    0 for none, or the places of the first and the last, in 12 bits each
//   material  RG32UI  one for each of those two: normal, albedo, emission and the rays that it stops
#include "lib/common.glsl"
#include "lib/octahedral.glsl"
#include "indirect/rows.glsl"

#define SPAN_STEPS 4094.0

// Six bits for each colour, under an exponent that they share.
uint pack_emission(vec3 emission) {
  float exponent = clamp(ceil(log2(max(max_of(emission), 1e-30))), -31.0, 32.0);
  uvec3 digits = uvec3(min(emission * exp2(-exponent), vec3(1.0)) * 63.0 + 0.5);
  return digits.x | (digits.y << 6u) | (digits.z << 12u) | (uint(exponent + 31.0) << 18u);
}

uvec4 pack_intersection(vec3 normal, vec3 albedo, vec3 emission, int stopped_rays) {
  uvec2 facing = uvec2(to_octahedron(normal) * 127.0 + 127.5);
  uvec3 color = uvec3(sqrt(albedo) * 127.0 + 0.5);
  return uvec4(color.x | (color.y << 7u) | (color.z << 14u) | (uint(stopped_rays) << 21u) | (facing.x << 24u),
               pack_emission(emission) | (facing.y << 24u), 0u, 0u);
}

vec3 intersection_normal(uvec4 material) {
  return from_octahedron((vec2(material.xy >> 24u) - 127.0) / 127.0);
}

vec3 intersection_emission(uvec4 material) {
  return vec3(uvec3(material.y, material.y >> 6u, material.y >> 12u) & 63u) / 63.0 * exp2(float((material.y >> 18u) & 63u) - 31.0);
}
