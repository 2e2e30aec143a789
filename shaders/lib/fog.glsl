// What the media do to the camera's line of sight. Both maps hold sums from the eye to the start of each slice and to the
// end of the last, and then those from there to infinity.
#include "lib/froxels.glsl"

uniform sampler2D fog_opacity_map;
uniform sampler2D fog_light_map;

#define FOG_STEPS 24
#define FAINT_OPACITY 1e-4

// The grid is coarse, so it gives only the fog's colour. How much of it there is comes from the pixel's own ray.
void pass_fog(vec3 offset, inout vec3 transmittance, out vec3 light) {
  vec3 place = in_frame_froxels(offset);
  vec4 size = u_frame_froxels + vec4(0.0, 0.0, 2.0, 0.0);
  vec3 within = vec3(place.xy, (min(place.z, 1.0) * u_frame_froxels.z + 0.5) / size.z);
  vec3 coarse = voxel_at(fog_opacity_map, size, vec2(0.0), within).rgb;
  vec3 summed = voxel_at(fog_light_map, size, vec2(0.0), within).rgb;

  vec3 end = u_fog_to_view * offset;
  vec3 start = vec3(end.xy * u_fog_orthographic, 0.0);
  vec3 stride = vec3(end.xy * (1.0 - u_fog_orthographic) / max(-end.z, 1e-20), -1.0);
  float reach = min(-end.z, depth_of_slice(1.0)) * length(stride);
  vec3 left = media_transmittance(start * u_fog_to_view, normalize(stride) * u_fog_to_view, reach, FOG_STEPS, 0.5);
  vec3 missed = FAINT_OPACITY * u_fog_color * max(1.0 - left - coarse, 0.0);
  light = (summed * (1.0 - left + FAINT_OPACITY) + missed) / (coarse + FAINT_OPACITY);
  if (place.z > 1.0) {
    light += left * voxel_at(fog_light_map, size, vec2(0.0), vec3(place.xy, 1.0)).rgb;
    left *= clamp(1.0 - voxel_at(fog_opacity_map, size, vec2(0.0), vec3(place.xy, 1.0)).rgb, 0.0, 1.0);
  }
  transmittance *= left;
}
