// Makes each surfel from the intersection that is nearest to its cell.
#include "lib/occlusion_texel.glsl"
#include "indirect/intersection_layout.glsl"

layout(r32f) readonly uniform image2D span_image;
layout(rg32ui) readonly uniform uimage2D material_image;
layout(rgba32f) readonly uniform image2D key_map;
uniform ivec3 u_cascade_size;
out vec4 out_shape;
out vec4 out_material;

void main() {
  ivec4 key = ivec4(imageLoad(key_map, ivec2(gl_FragCoord.xy)));
  int high = key.w & 1;
  ivec3 axis = ivec3(equal(ivec3(key.w >> 1), ivec3(0, 1, 2)));
  ivec3 cell = key.xyz + axis * high;
  int edge = (((key.w >> 1) * u_cascade_size.z + cell.z) * u_cascade_size.y + cell.y) * u_cascade_size.x + cell.x;
  int span = int(imageLoad(span_image, cell_texel(edge)).x);
  float place = float((high == 1 ? span & 4095 : span >> 12) - 1) / SPAN_STEPS;
  uvec4 material = span > 0 ? imageLoad(material_image, cell_texel(2 * edge + 1 - high)) : uvec4(0u);
  // It was drawn facing up the axis.
  vec3 normal = intersection_normal(material) * float(1 - 2 * high);
  vec3 stops = vec3(notEqual(uvec3(material.x >> 21u) & uvec3(STOPS_DIFFUSE_BIT, STOPS_GLOSSY_BIT, STOPS_SHADOW_BIT), uvec3(0u))) * 2.0 - 1.0;
  out_shape = vec4(stops * (vec3(cell) + 1.5 + vec3(axis) * (place - 1.0)), pack_direction(normal));
  out_material = vec4(intersection_emission(material), float(material.x & 0x1fffffu));
}
