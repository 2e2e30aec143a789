// AO by rays, for a surface buffer that has no depth to search.
#include "lib/noise.glsl"
#include "lib/occlusion_texel.glsl"
#include "lib/surface_buffer.glsl"
#include "occlusion/shaping.glsl"
#include "rays/occlusion.glsl"

uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;
uniform int u_taps;
uniform float u_radius;
out vec4 out_occlusion;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = imageLoad(surface_map, pixel);
  vec3 normal = unpack_normal(surface.x);
  vec3 geometric_normal = unpack_geometric_normal(surface.z);
  Ray ray = ambient_ray(point.offset + geometric_normal * 4.0 * rounding_at(point.offset, 0.0), normal, u_radius);
  ray.ignored_flags = ALL_GLASS_BIT;  // as in the camera's AO
  bool is_occluded = point.depth > 0.0 && (surface.w & TAG_UNOCCLUDED) == 0u;
  vec2 noise = fract(tiled_noise(pixel + u_frame_offset) + u_sequence);
  float visibility = open_directions(ray, normal, geometric_normal, is_occluded ? u_taps : 0, noise).w;
  vec2 factors = shaped(1.0 - visibility);
  out_occlusion = is_occluded ? vec4(factors.x, length(point.offset), pack_direction(normal), factors.y) : vec4(1.0, 0.0, 0.0, 1.0);
}
