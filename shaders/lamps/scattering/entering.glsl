// The lamps' light that enters a subsurface material on both sides, and where. Later samples draw over it.
#include "lib/surface_buffer.glsl"
#include "lamps/scattering/far_map.glsl"

uniform sampler2D near_light_map;
uniform sampler2D far_light_map;
out vec4 out_light;  // alpha is 1 where there is any such material
out vec4 out_place;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Material material = material_at(pixel);
  vec3 offset = surface_point(pixel).offset;
  FarPoint far = far_point_at(pixel, offset, material);
  vec3 light = texelFetch(near_light_map, pixel, 0).rgb * far.slab.near;
  light += far.exists ? texelFetch(far_light_map, min(pixel, textureSize(far_light_map, 0) - 1), 0).rgb : vec3(0.0);
  out_light = vec4(light, float(subsurface_share(material.records) > 0.0));
  out_place = vec4(offset, 0.0);
}
