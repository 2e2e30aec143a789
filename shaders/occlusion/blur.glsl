// One pass of the bilateral blur.
#include "occlusion/blur_weights.glsl"

out vec4 out_occlusion;
#ifdef DIRECTIONAL
out vec4 out_open_light;
#endif

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 centre = imageLoad(occlusion_map, texel);
  if (centre.y == 0.0) {
    discard;
  }
  vec3 normal = unpack_direction(centre.z);
  Mean mean = empty_mean();
  add_neighbour(mean, texel, centre, neighbour_weight(0, centre, normal, centre));
#unroll <reach>
  for (int i = 0; i < u_reach; i++) {
    int offset = i + 1;
    vec4 before = occlusion_at(texel - offset * AXIS);
    vec4 after = occlusion_at(texel + offset * AXIS);
    add_neighbour(mean, texel - offset * AXIS, before, neighbour_weight(offset, centre, normal, before));
    add_neighbour(mean, texel + offset * AXIS, after, neighbour_weight(offset, centre, normal, after));
  }
  out_occlusion = blurred_texel(mean, centre);
#ifdef DIRECTIONAL
  out_open_light = blurred_open_light(mean, centre);
#endif
}
