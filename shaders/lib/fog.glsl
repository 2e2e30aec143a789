// What the media do to the camera's line of sight. Both maps hold sums from the eye to the start of each slice, to the
// end of the last, and to infinity.
#include "lib/froxels.glsl"

uniform sampler2D fog_depth_map;  // optical
uniform sampler2D fog_light_map;

struct Fog {
  vec3 transmittance;
  vec3 light;
};

Fog fog_before(vec3 offset) {
  vec3 place = in_frame_froxels(offset);
  vec4 size = u_frame_froxels + vec4(0.0, 0.0, 2.0, 0.0);
  place.z = (min(place.z * u_frame_froxels.z, size.z - 1.0) + 0.5) / size.z;
  Fog fog;
  fog.transmittance = exp(-voxel_at(fog_depth_map, size, 0.0, place).rgb);
  fog.light = voxel_at(fog_light_map, size, 0.0, place).rgb;
  return fog;
}
