// Makes each surfel from the crossing that is nearest to its cell.
#include "lib/occlusion_texel.glsl"
#include "indirect/crossing_layout.glsl"

layout(r32f) readonly uniform image2D span_image;
layout(rg32ui) readonly uniform uimage2D look_image;
layout(rgba32f) readonly uniform image2D key_map;
uniform ivec3 u_lattice_size;
out vec4 out_shape;
out vec4 out_look;

void main() {
  ivec4 key = ivec4(imageLoad(key_map, ivec2(gl_FragCoord.xy)));
  int high = key.w & 1;
  ivec3 axis = ivec3(equal(ivec3(key.w >> 1), ivec3(0, 1, 2)));
  ivec3 cell = key.xyz + axis * high;
  int line = (((key.w >> 1) * u_lattice_size.z + cell.z) * u_lattice_size.y + cell.y) * u_lattice_size.x + cell.x;
  int span = int(imageLoad(span_image, cell_texel(line)).x);
  float place = float((high == 1 ? span & 4095 : span >> 12) - 1) / SPAN_STEPS;
  uvec4 look = span > 0 ? imageLoad(look_image, cell_texel(2 * line + 1 - high)) : uvec4(0u);
  // It was drawn facing up the axis.
  vec3 normal = look_normal(look) * float(1 - 2 * high);
  vec3 stops = vec3(uvec3(look.x >> 21u, look.x >> 22u, look.x >> 23u) & 1u) * 2.0 - 1.0;
  out_shape = vec4(stops * (vec3(cell) + 1.5 + vec3(axis) * (place - 1.0)), pack_direction(normal));
  out_look = vec4(look_emission(look), float(look.x & 0x1fffffu));
}
