// AO by rays, for a surface buffer that has no depth to search. It is shaped as occlusion/estimate.glsl's is.
#include "lib/noise.glsl"
#include "lib/occlusion_texel.glsl"
#include "lib/surface_buffer.glsl"
#include "rays/occlusion.glsl"

uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;
uniform int u_taps;
uniform float u_radius;
uniform float u_scale;
uniform float u_contrast;
out vec4 out_occlusion;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = imageLoad(surface_map, pixel);
  vec3 normal = unpack_normal(surface.x);
  vec3 geometric_normal = unpack_geometric_normal(surface.z);
  Ray ray = make_ray(point.offset + geometric_normal * 4.0 * rounding_at(point.offset, 0.0), normal, u_radius, SHADOW_RAY);
  ray.ignored_flags = ALL_GLASS_BIT;  // as in the camera's AO
  bool is_occluded = point.depth > 0.0 && (surface.w & TAG_UNOCCLUDED) == 0u;
  vec2 noise = fract(tiled_noise(pixel + u_frame_offset) + u_sequence);
  float visibility = open_directions(ray, normal, geometric_normal, is_occluded ? u_taps : 0, noise).w;
  float open = clamp01(1.0 - u_scale * (1.0 - visibility));
  float factor = open < 1.0 ? pow(open, u_contrast) : 1.0;
  out_occlusion = is_occluded ? vec4(factor, length(point.offset), pack_direction(normal), 0.0) : vec4(1.0, 0.0, 0.0, 0.0);
}
