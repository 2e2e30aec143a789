// Marks the pixels that get a reflection of their own.
#include "lib/surface_buffer.glsl"
#include "indirect/reflection_layout.glsl"

layout(rgba32f) readonly uniform image2D emission_map;
uniform float u_only_mirrors;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Coat coat = unpack_coat(imageLoad(emission_map, min(pixel, imageSize(emission_map) - 1)).a, uvec4(0u));
  TracedLobe lobe = traced_lobe(unpack_material(imageLoad(material_map, pixel)), coat, uvec4(0u));
  gl_FragDepth = float(imageLoad(depth_map, pixel).x == 0.0 || lobe.roughness >= (u_only_mirrors > 0.5 ? ROUGHEST_MIRROR : ROUGHEST_TRACED));
}
